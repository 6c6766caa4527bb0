percolab_library(percolab_table
  SOURCES table.cc text_table.cc
  DEPS percolab_text absl::status absl::statusor)
