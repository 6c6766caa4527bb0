percolab_test(analysis_test
  SOURCES analysis_test.cc fit_test.cc search_test.cc slopes_test.cc synthetic.cc
  DEPS percolab_analysis)

percolab_test(analysis_commands_test
  SOURCES analyze_command_test.cc printed.cc threshold_command_test.cc
  DEPS percolab_client_calls)
