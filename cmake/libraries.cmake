# The libraries that users link: huffstream::huffstream, which is static, and huffstream::shared.

include(GNUInstallDirs)

option(HUFFSTREAM_BUILD_SHARED "Build the shared library too" ${PROJECT_IS_TOP_LEVEL})

function(huffstream_library target type public_name)
  add_library(${target} ${type}
    $<TARGET_OBJECTS:huffstream_objects> $<TARGET_OBJECTS:huffstream_platform>)
  add_library(huffstream::${public_name} ALIAS ${target})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE Threads::Threads)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME huffstream EXPORT_NAME ${public_name})
endfunction()

huffstream_library(huffstream STATIC huffstream)

# A C program's linker does not add the C++ runtime by itself.
set(huffstream_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER huffstream_runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|c\\+\\+abi|m)$")
list(REMOVE_DUPLICATES huffstream_runtime)
foreach(library IN LISTS huffstream_runtime)
  target_link_libraries(huffstream INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
endforeach()

if(HUFFSTREAM_BUILD_SHARED)
  huffstream_library(huffstream_shared SHARED shared)
  set_target_properties(huffstream_shared PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  # Hidden visibility alone would still export the standard library's templates.
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
    target_link_options(huffstream_shared PRIVATE "LINKER:--version-script=${exports}")
    set_target_properties(huffstream_shared PROPERTIES LINK_DEPENDS ${exports})
  endif()
endif()

# For the tests, benchmarks and fuzzers, which also see the private headers.
add_library(huffstream_internal INTERFACE)
target_include_directories(huffstream_internal INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(huffstream_internal INTERFACE huffstream Threads::Threads)
