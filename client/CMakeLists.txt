percolab_library(percolab_table
  SOURCES table.cc text_table.cc
  DEPS percolab_text absl::status absl::statusor)
percolab_library(percolab_connection SOURCES connection.cc
  DEPS percolab_stubs percolab_channel percolab_state_dir absl::synchronization)
percolab_library(percolab_job_views SOURCES job_text.cc job_tables.cc progress_display.cc
  DEPS percolab_table percolab_job_rules percolab_parse)
percolab_library(percolab_follow SOURCES follow.cc interrupt.cc local_worker.cc
  DEPS percolab_connection percolab_job_views)

percolab_program(percolab
  SOURCES main.cc commands/common.cc commands/job_flags.cc commands/run.cc commands/query.cc
          commands/watch.cc commands/control.cc commands/backup.cc commands/analyze.cc
          commands/web.cc
  DEPS percolab_command_line percolab_follow percolab_job_figures percolab_web absl::cleanup)

add_subdirectory(analysis)
add_subdirectory(figures)
add_subdirectory(web)
