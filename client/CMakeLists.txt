add_subdirectory(analysis)
add_subdirectory(connection)
add_subdirectory(tables)
add_subdirectory(figures)
add_subdirectory(web)

percolab_program(percolab
  SOURCES main.cc commands/analyze.cc commands/backup.cc commands/control.cc commands/follow.cc
          commands/job_flags.cc commands/output.cc commands/query.cc commands/run.cc
          commands/server_flags.cc commands/verb.cc commands/watch.cc commands/web.cc
          commands/advice.cc commands/averages.cc commands/row_flags.cc commands/compute.cc
          commands/estimates.cc commands/fit_flags.cc commands/plot.cc commands/remedies.cc
          commands/threshold.cc commands/threshold_flags.cc commands/threshold_jobs.cc
          commands/threshold_progress.cc
  DEPS percolab_connection percolab_figures percolab_tables percolab_web absl::cleanup)
