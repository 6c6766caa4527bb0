percolab_test(plot_test SOURCES plot_test.cc DEPS percolab_client_calls)
