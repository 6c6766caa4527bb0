percolab_test(client_test SOURCES table_test.cc DEPS percolab_table)
