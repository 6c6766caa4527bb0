add_subdirectory(engine)
percolab_library(percolab_replay SOURCES replay.cc DEPS percolab_engine percolab_files absl::int128)
