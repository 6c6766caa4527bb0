find_package(GTest CONFIG REQUIRED)
set(PERCOLAB_TEST_SECONDS 600 CACHE STRING "The time limit of one test program")

# percolab_test(NAME SOURCES a_test.cc ... DEPS target ...): one GoogleTest program, one CTest entry.
# It runs in the source tree's root, so that it finds its data under tests/.
function(percolab_test name)
  cmake_parse_arguments(arg "" "" "SOURCES;DEPS" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_DEPS} GTest::gmock_main)
  # Test bodies are quick to run and slow to optimise.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${PERCOLAB_TEST_SECONDS})
endfunction()

add_test(NAME includes_test COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/includes_test.py)
add_test(NAME commands_test COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/commands_test.py)
set_tests_properties(commands_test PROPERTIES ENVIRONMENT PERCOLAB_BIN_DIR=${PROJECT_BINARY_DIR}/bin)

add_subdirectory(harness)
add_subdirectory(common)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(worker)
add_subdirectory(client)
add_subdirectory(end_to_end)
add_subdirectory(service)
add_subdirectory(release)
add_subdirectory(deploy)
add_subdirectory(fuzz)
add_subdirectory(bench)

# Without inlining the engine's vector layer is tens of times slower, and its tests time out.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_compile_options(percolab_engine PRIVATE -O2)
endif()
