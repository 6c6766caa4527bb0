percolab_test(parse_test SOURCES parse_test.cc DEPS percolab_parse)
percolab_test(proto_test SOURCES sums_test.cc access_test.cc job_rules_test.cc
  DEPS percolab_access percolab_harness percolab_job_rules percolab_sums)
