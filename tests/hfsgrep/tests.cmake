# These tests run the command, beside the installed GNU grep.
if(TARGET hfsgrep_command)
  target_link_libraries(hfsgrep_tests PRIVATE cli_harness)
  add_dependencies(hfsgrep_tests huffstream_commands)
else()
  set_target_properties(hfsgrep_tests PROPERTIES EXCLUDE_FROM_ALL ON)
  set_tests_properties(hfsgrep PROPERTIES DISABLED ON)
endif()
