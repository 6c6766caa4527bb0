percolab_test(analysis_test
  SOURCES analysis_test.cc analyze_command_test.cc fit_test.cc synthetic.cc
  DEPS percolab_analysis percolab_client_calls)
