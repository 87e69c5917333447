# These tests run the command itself.
if(TARGET huffstream_command)
  target_sources(cli_tests PRIVATE cli/harness.cpp cli/process.cpp)
  target_link_libraries(cli_tests PRIVATE util)
  target_compile_definitions(cli_tests PRIVATE
    COMMAND_FOLDER="$<TARGET_FILE_DIR:huffstream_command>" DOCS_FOLDER="${PROJECT_SOURCE_DIR}/docs")
  add_dependencies(cli_tests huffstream_command)
else()
  set_target_properties(cli_tests PROPERTIES EXCLUDE_FROM_ALL ON)
  set_tests_properties(cli PROPERTIES DISABLED ON)
endif()
