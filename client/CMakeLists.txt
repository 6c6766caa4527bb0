add_subdirectory(analysis)
add_subdirectory(connection)
add_subdirectory(tables)
add_subdirectory(figures)
add_subdirectory(web)

percolab_program(percolab
  SOURCES main.cc commands/access.cc
          commands/advice.cc commands/analyze.cc commands/averages.cc commands/backup.cc
          commands/compute.cc commands/control.cc commands/estimates.cc commands/fit_flags.cc
          commands/follow.cc commands/job_flags.cc commands/nets.cc commands/output.cc
          commands/plot.cc commands/query.cc commands/remedies.cc commands/row_flags.cc
          commands/run.cc commands/server_flags.cc commands/threshold.cc commands/threshold_flags.cc
          commands/threshold_jobs.cc commands/threshold_progress.cc commands/verb.cc
          commands/watch.cc commands/web.cc
  DEPS percolab_connection percolab_figures percolab_tables percolab_web absl::cleanup)
