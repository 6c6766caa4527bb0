percolab_library(percolab_tables
  SOURCES estimates_table.cc job_tables.cc job_text.cc progress_display.cc table.cc text_table.cc
          result_tables.cc
  DEPS percolab_analysis percolab_job_rules)
