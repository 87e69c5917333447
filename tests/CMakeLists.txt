# Each folder's *_test.cpp files make one program, FOLDER_tests. A folder that needs more, such as
# a library or a scripted test, says so in its own tests.cmake.

find_package(doctest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC huffstream_internal doctest::doctest)
target_compile_definitions(test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
# The time goes into the library and into making samples. Optimising more only slows the build.
target_compile_options(test_support PUBLIC -O0)
set_source_files_properties(support/samples.cpp PROPERTIES COMPILE_OPTIONS -O1)

# Holds the precompiled header that all the test programs share.
file(CONFIGURE OUTPUT test_headers.cpp CONTENT "")
add_library(test_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/test_headers.cpp)
target_link_libraries(test_headers PRIVATE test_support)
target_precompile_headers(test_headers PRIVATE ${huffstream_standard_headers}
  <filesystem> <fstream> <iostream> <map> <random> <set> <sstream> <doctest/doctest.h>)

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
set(HUFFSTREAM_TEST_FOLDERS "" CACHE STRING "Build only these folders' tests")
set(HUFFSTREAM_TEST_OPTIONS "" CACHE STRING "More options for each test program")
if(HUFFSTREAM_TEST_FOLDERS)
  set(folders ${HUFFSTREAM_TEST_FOLDERS})
endif()
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(sources)
    add_executable(${folder}_tests ${sources})
    target_link_libraries(${folder}_tests PRIVATE test_support)
    target_precompile_headers(${folder}_tests REUSE_FROM test_headers)
    add_test(NAME ${folder} COMMAND ${folder}_tests ${HUFFSTREAM_TEST_OPTIONS}
             $<TARGET_PROPERTY:${folder}_tests,HUFFSTREAM_TEST_ARGUMENTS> COMMAND_EXPAND_LISTS)
    set_tests_properties(${folder} PROPERTIES TIMEOUT 600)
  endif()
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/tests.cmake OPTIONAL)
endforeach()
