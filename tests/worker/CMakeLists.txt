add_subdirectory(engine)
percolab_test(worker_test SOURCES checkpoint_test.cc crew_test.cc resources_test.cc replay_test.cc
  DEPS percolab_client_calls percolab_crew percolab_resources)
