percolab_test(parse_test SOURCES parse_test.cc DEPS percolab_parse)
