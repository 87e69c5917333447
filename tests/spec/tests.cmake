include(${PROJECT_SOURCE_DIR}/format-spec/targets.cmake)
target_link_libraries(spec_tests PRIVATE spec_decoder spec_cases)
target_compile_definitions(spec_tests PRIVATE SPEC_FOLDER="${PROJECT_SOURCE_DIR}/format-spec")

add_test(NAME spec-program COMMAND sh -c [[test "$("$0" < "$1")" = abracadabra]]
  $<TARGET_FILE:second-decoder> ${PROJECT_SOURCE_DIR}/format-spec/conformance/good/huffman-example.hfs)

add_executable(conformance-freezer EXCLUDE_FROM_ALL spec/freeze.cpp)
target_link_libraries(conformance-freezer PRIVATE test_support spec_cases)
