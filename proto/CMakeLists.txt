# Plain C++, so that the engine can use it too.
percolab_library(percolab_lattice SOURCES lattice.cc cost.cc)
percolab_library(percolab_text SOURCES text.cc DEPS absl::str_format absl::strings absl::time)
percolab_library(percolab_parse
  SOURCES typed_text.cc parse_number.cc parse_grid.cc parse_word.cc
  DEPS percolab_lattice percolab_text absl::status absl::statusor)
