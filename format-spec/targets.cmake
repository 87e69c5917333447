# The second decoder and the generator of the conformance files, for the tests and the fuzzers.
# Neither sees the library or its headers.

include_guard(GLOBAL)

function(spec_library target folder)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/format-spec/${folder}/ OUTPUT_VARIABLE sources)
  add_library(${target} STATIC ${sources})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} INTERFACE ${PROJECT_SOURCE_DIR}/format-spec)
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/xxhash)
  target_compile_options(${target} PRIVATE -O1)
  huffstream_warnings(${target})
endfunction()

spec_library(spec_decoder decoder
  frames.cpp huffman.cpp sequences.cpp matches.cpp lines.cpp values.cpp)
spec_library(spec_forge conformance/generator forge.cpp)
spec_library(spec_cases conformance/generator
  suite.cpp frame_cases.cpp huffman_cases.cpp sequence_cases.cpp match_cases.cpp line_cases.cpp)
target_link_libraries(spec_cases PUBLIC spec_forge)
# These are long lists of strings, which take longer to optimise than to run.
target_compile_options(spec_cases PRIVATE -O0 -fno-sanitize=all)
set_target_properties(spec_decoder spec_cases PROPERTIES UNITY_BUILD ON)

add_executable(second-decoder ${CMAKE_CURRENT_LIST_DIR}/decoder/main.cpp)
target_link_libraries(second-decoder PRIVATE spec_decoder)
add_executable(conformance-generator ${CMAKE_CURRENT_LIST_DIR}/conformance/generator/main.cpp)
target_link_libraries(conformance-generator PRIVATE spec_cases)
