percolab_library(percolab_physics
  SOURCES physics/cost.cc physics/densities.cc physics/known_answers.cc physics/known_nets.cc
          physics/model.cc physics/net.cc physics/sums.cc)
percolab_library(percolab_net_rules SOURCES physics/net_pieces.cc physics/net_rules.cc
  DEPS percolab_physics absl::statusor absl::strings)

percolab_library(percolab_text
  SOURCES text/command_line.cc text/link_rows.cc text/model_flags.cc text/net_argument.cc
          text/net_file.cc text/plain_net_list.cc text/saved_text.cc text/parse_grid.cc text/parse_number.cc
          text/parse_word.cc text/text.cc text/typed_text.cc
          text/grid_flags.cc text/help.cc text/parse_probability.cc text/suggest.cc
          text/typed_words.cc text/wrap.cc
  DEPS percolab_net_rules absl::status absl::statusor absl::str_format absl::strings absl::time)
# Runs once, and is slow to optimise.
set_source_files_properties(text/command_line.cc PROPERTIES
  COMPILE_OPTIONS -O1 COMPILE_DEFINITIONS PERCOLAB_VERSION="${PROJECT_VERSION}")

percolab_library(percolab_system
  SOURCES system/files.cc system/limits.cc system/scratch.cc system/scratch_flags.cc
  DEPS percolab_text)
