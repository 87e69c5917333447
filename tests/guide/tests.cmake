# The guide's examples are run as they stand.
if(TARGET huffstream_command)
  find_program(PYTHON3 python3 REQUIRED)
  add_test(NAME guide COMMAND ${PYTHON3} ${CMAKE_CURRENT_LIST_DIR}/check_console.py
    $<TARGET_FILE_DIR:huffstream_command> ${PROJECT_SOURCE_DIR}/docs/guide.md)
  set_tests_properties(guide PROPERTIES TIMEOUT 600)
endif()
