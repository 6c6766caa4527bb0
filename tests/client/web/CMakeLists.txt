add_test(NAME web_test COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/web_test.py)
set_tests_properties(web_test PROPERTIES
  TIMEOUT 600 ENVIRONMENT PERCOLAB_BIN_DIR=${PROJECT_BINARY_DIR}/bin)
