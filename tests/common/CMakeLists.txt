percolab_test(common_test SOURCES physics/sums_test.cc text/net_file_test.cc text/parse_test.cc
  text/command_line_test.cc DEPS percolab_text)
