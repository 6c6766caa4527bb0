percolab_library(percolab_harness SOURCES process.cc lab.cc relay.cc DEPS percolab_system Threads::Threads)
target_compile_definitions(percolab_harness PRIVATE PERCOLAB_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
target_compile_options(percolab_harness PRIVATE -O0)
