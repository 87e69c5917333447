# The Python package. pip builds it through scikit-build-core, as pyproject.toml says. Any other build
# leaves it in python/, for PYTHONPATH.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB native_sources CONFIGURE_DEPENDS src/python/native/*.cpp)
nanobind_add_module(huffstream_python NB_STATIC NB_SUPPRESS_WARNINGS ${native_sources})
target_link_libraries(huffstream_python PRIVATE huffstream)
huffstream_warnings(huffstream_python)
set_target_properties(huffstream_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/huffstream)
set_target_properties(huffstream_python nanobind-static PROPERTIES UNITY_BUILD OFF)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  # Another module of the process may hold another version of the library.
  target_link_options(huffstream_python PRIVATE "LINKER:--exclude-libs,ALL")
endif()

if(NOT SKBUILD)
  file(GLOB modules CONFIGURE_DEPENDS src/python/huffstream/*.*)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python/huffstream)
  foreach(module IN LISTS modules)
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${PROJECT_BINARY_DIR}/python/huffstream/${name} SYMBOLIC)
  endforeach()
  return()
endif()

install(TARGETS huffstream_python LIBRARY DESTINATION huffstream)

include(${CMAKE_CURRENT_LIST_DIR}/notices.cmake)
execute_process(
  COMMAND ${Python_EXECUTABLE} -c [[
from importlib.metadata import files
print(next(each for each in files("nanobind") if each.name == "LICENSE").read_text())]]
  OUTPUT_VARIABLE nanobind_terms COMMAND_ERROR_IS_FATAL ANY)
file(WRITE ${huffstream_notices}/nanobind.txt "${nanobind_terms}")
huffstream_notice_from_header(robin-map ${NB_DIR}/ext/robin_map/include/tsl/robin_map.h)
huffstream_install_notices(${SKBUILD_METADATA_DIR}/licenses)
