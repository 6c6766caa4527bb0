# Plain C++, so that the engine can use it too.
percolab_library(percolab_lattice SOURCES lattice.cc cost.cc)
percolab_library(percolab_text SOURCES text.cc DEPS absl::str_format absl::strings absl::time)
percolab_library(percolab_parse
  SOURCES typed_text.cc parse_number.cc parse_grid.cc parse_word.cc
  DEPS percolab_lattice percolab_text absl::status absl::statusor)
percolab_library(percolab_command_line SOURCES command_line.cc DEPS percolab_text absl::status)
target_compile_definitions(percolab_command_line PRIVATE PERCOLAB_VERSION="${PROJECT_VERSION}")
# Runs once, and is slow to optimise.
target_compile_options(percolab_command_line PRIVATE -O0)
percolab_library(percolab_sums SOURCES sums.cc known_answers.cc)

find_package(OpenSSL REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
percolab_library(percolab_files SOURCES files.cc DEPS percolab_text absl::status absl::statusor)
percolab_library(percolab_access SOURCES access.cc
  DEPS percolab_files OpenSSL::Crypto nlohmann_json::nlohmann_json)
percolab_library(percolab_state_dir SOURCES state_dir.cc local_server.cc DEPS percolab_access)

add_subdirectory(percolab/v1)
percolab_library(percolab_job_rules SOURCES messages.cc job_rules.cc
  DEPS percolab_messages percolab_lattice percolab_text absl::status absl::statusor)
percolab_library(percolab_channel SOURCES channel.cc DEPS percolab_access gRPC::grpc++)
