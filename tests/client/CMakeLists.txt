percolab_test(client_test SOURCES table_test.cc job_views_test.cc DEPS percolab_job_views)

add_subdirectory(analysis)
add_subdirectory(figures)
add_subdirectory(web)
