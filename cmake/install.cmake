# The headers and libraries, what CMake and pkg-config need to find them, and the packages.
# commands.cmake installs the commands.

option(HUFFSTREAM_INSTALL "Install the library" ${PROJECT_IS_TOP_LEVEL})
if(NOT HUFFSTREAM_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)

set(libraries huffstream)
if(HUFFSTREAM_BUILD_SHARED)
  list(APPEND libraries huffstream_shared)
endif()
install(TARGETS ${libraries} EXPORT huffstream-targets)
install(DIRECTORY include/huffstream TYPE INCLUDE PATTERN platform EXCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/huffstream)
install(EXPORT huffstream-targets NAMESPACE huffstream:: DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/package/huffstream-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES cmake/huffstream-config.cmake
  ${PROJECT_BINARY_DIR}/package/huffstream-config-version.cmake DESTINATION ${package_dir})

# Paths are relative to the file itself, so that an unpacked package works wherever it lies.
set(pc_dir ${CMAKE_INSTALL_PREFIX})
cmake_path(APPEND pc_dir ${CMAKE_INSTALL_LIBDIR} pkgconfig)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${pc_dir} OUTPUT_VARIABLE pc_to_prefix)
set(pc_prefix "\${prefix}")
cmake_path(APPEND pc_prefix ${CMAKE_INSTALL_LIBDIR} OUTPUT_VARIABLE pc_libdir)
cmake_path(APPEND pc_prefix ${CMAKE_INSTALL_INCLUDEDIR} OUTPUT_VARIABLE pc_includedir)
list(TRANSFORM huffstream_runtime PREPEND -l OUTPUT_VARIABLE pc_runtime)
list(JOIN pc_runtime " " pc_runtime)
configure_file(cmake/huffstream.pc.in package/huffstream.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/huffstream.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)
huffstream_install_notices(${CMAKE_INSTALL_DOCDIR}/notices)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

install(FILES docs/file-types/huffstream.magic DESTINATION ${CMAKE_INSTALL_DATADIR}/file/magic RENAME huffstream)
install(FILES docs/file-types/huffstream.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)

install(FILES README.md TYPE DOC OPTIONAL)
install(DIRECTORY docs format-spec TYPE DOC FILES_MATCHING
  PATTERN *.md PATTERN *.svg PATTERN *.png PATTERN conformance EXCLUDE)

set(CPACK_GENERATOR TGZ DEB CACHE STRING "The kinds of package that cpack builds")
set(CPACK_PACKAGE_CONTACT huffstream CACHE STRING "The maintainer that packages name")
set(CPACK_PACKAGE_VENDOR huffstream)
set(CPACK_PACKAGE_FILE_NAME
  huffstream-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_DESCRIPTION "The commands, the C and C++ library and its Boost.Iostreams filters.")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES /\\.git /build[^/]*/)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libboost-dev, graphviz")
# Has dpkg refresh the loader's cache.
file(WRITE ${PROJECT_BINARY_DIR}/package/triggers "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/package/triggers)
include(CPack)
