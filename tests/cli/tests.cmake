# These tests run the command itself.
if(TARGET huffstream_command)
  set(cli_folders ${CMAKE_CURRENT_BINARY_DIR}/cli_folders_$<CONFIG>.cpp)
  file(GENERATE OUTPUT ${cli_folders} CONTENT "namespace huffstream::test {
extern const char* const command_folder = \"$<TARGET_FILE_DIR:huffstream_command>\";
extern const char* const docs_folder = \"${PROJECT_SOURCE_DIR}/docs\";
}
")
  target_sources(cli_tests PRIVATE cli/harness.cpp cli/process.cpp ${cli_folders})
  target_link_libraries(cli_tests PRIVATE util)
  add_dependencies(cli_tests huffstream_command)
else()
  set_target_properties(cli_tests PROPERTIES EXCLUDE_FROM_ALL ON)
  set_tests_properties(cli PROPERTIES DISABLED ON)
endif()
