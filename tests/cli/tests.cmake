# These tests run the command itself.
if(TARGET huffstream_command)
  set(cli_folders ${CMAKE_CURRENT_BINARY_DIR}/cli_folders_$<CONFIG>.cpp)
  file(GENERATE OUTPUT ${cli_folders} CONTENT "namespace huffstream::test {
extern const char* const command_folder = \"$<TARGET_FILE_DIR:huffstream_command>\";
extern const char* const docs_folder = \"${PROJECT_SOURCE_DIR}/docs\";
}
")
  add_library(cli_harness OBJECT cli/harness.cpp cli/process.cpp ${cli_folders})
  target_link_libraries(cli_harness PUBLIC test_support util)
  target_precompile_headers(cli_harness REUSE_FROM test_headers)
  target_link_libraries(cli_tests PRIVATE cli_harness)
  add_dependencies(cli_tests huffstream_commands)

  # Each group of cases marked NEEDS is a test of its own, which shows as skipped if none could run.
  set(groups "")
  foreach(source IN LISTS sources)
    file(READ ${source} text)
    string(REGEX MATCHALL "NEEDS\\(\"[a-z+]+" marks "${text}")
    list(TRANSFORM marks REPLACE ".*\"" "")
    list(APPEND groups ${marks})
  endforeach()
  list(REMOVE_DUPLICATES groups)
  foreach(needs IN LISTS groups)
    string(REPLACE "+" "_" name cli_with_${needs})
    add_test(NAME ${name} COMMAND cli_tests "--test-suite=needs ${needs}")
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
  list(TRANSFORM groups PREPEND "needs ")
  list(JOIN groups "," suites)
  set_target_properties(cli_tests PROPERTIES
    HUFFSTREAM_TEST_ARGUMENTS "--test-suite-exclude=${suites}")
else()
  set_target_properties(cli_tests PROPERTIES EXCLUDE_FROM_ALL ON)
  set_tests_properties(cli PROPERTIES DISABLED ON)
endif()
