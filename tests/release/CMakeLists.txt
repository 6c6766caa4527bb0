# The script trial builds the release from git history, and is run by hand.
foreach(part replay database finish)
  add_test(NAME release_${part}_test WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND bash -o pipefail -c
      "tests/release/outputs \"$0\" ${part} | diff tests/data/release_1/${part}.txt -"
      ${PROJECT_BINARY_DIR}/bin)
  set_tests_properties(release_${part}_test PROPERTIES TIMEOUT ${PERCOLAB_TEST_SECONDS})
endforeach()
