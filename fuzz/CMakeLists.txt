# Each *_fuzzer.cpp is a libFuzzer program. fuzz/run builds and runs them.

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang: try `cmake --preset sanitize`")
endif()

# The same objects serve the tests, which the tracing of comparisons would slow severalfold.
set(guidance -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,stack-depth)
target_compile_options(huffstream_objects PRIVATE ${guidance})

include(${PROJECT_SOURCE_DIR}/format-spec/targets.cmake)

add_library(fuzz_support STATIC support.cpp ${PROJECT_SOURCE_DIR}/tests/support/samples.cpp)
target_include_directories(fuzz_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_support PUBLIC huffstream_internal spec_decoder spec_forge)

add_custom_target(fuzzers)
file(GLOB sources CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM target)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE fuzz_support)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${target})
endforeach()

file(GLOB listing_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/cli/explain/listing_*.cpp)
target_sources(listing_fuzzer PRIVATE ${listing_sources})
set_source_files_properties(${listing_sources} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
target_include_directories(listing_fuzzer PRIVATE ${PROJECT_SOURCE_DIR}/src/cli)
