# The scripts slurm and fresh-debian need root and minutes, and are run by hand.
percolab_test(deploy_test SOURCES deploy_test.cc DEPS percolab_client_calls)
target_compile_definitions(deploy_test PRIVATE PERCOLAB_BUILD_DIR="${PROJECT_BINARY_DIR}")

# A sanitizer's runtime does not link statically.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  add_test(NAME empty_root_test COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/empty-root ${PROJECT_BINARY_DIR})
  set_tests_properties(empty_root_test PROPERTIES
    TIMEOUT ${PERCOLAB_TEST_SECONDS} SKIP_RETURN_CODE 77)
endif()
