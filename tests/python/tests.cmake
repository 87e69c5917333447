# The cluster's tests mostly wait, so they run beside the others.
if(TARGET huffstream_python AND TARGET huffstream_command)
  set(pytest ${Python_EXECUTABLE} -m pytest -q)
  add_test(NAME python COMMAND ${pytest} ${CMAKE_CURRENT_LIST_DIR} --ignore-glob=*dask_test.py)
  add_test(NAME python-dask COMMAND ${pytest} ${CMAKE_CURRENT_LIST_DIR}/dask_test.py)
  set_tests_properties(python python-dask PROPERTIES TIMEOUT 600 COST 100 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;HUFFSTREAM_COMMAND=$<TARGET_FILE:huffstream_command>;HUFFSTREAM_DOCS=${PROJECT_SOURCE_DIR}/docs")
endif()
