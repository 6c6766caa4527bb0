# Debian's Python, which has Debian's pandas, whatever other Python is installed.
add_test(NAME python_test
  COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python_test PROPERTIES TIMEOUT ${PERCOLAB_TEST_SECONDS} ENVIRONMENT
  "PERCOLAB_BIN_DIR=${PROJECT_BINARY_DIR}/bin;PYTHONPATH=${PROJECT_SOURCE_DIR}/client/python")
