add_executable(textbook_hk textbook_hk.cc)
percolab_library(percolab_engine_trial SOURCES engine_trial.cc DEPS percolab_engine)
add_executable(engine_bench engine_bench.cc)
target_link_libraries(engine_bench PRIVATE
  percolab_text percolab_engine_trial percolab_harness)
add_dependencies(engine_bench textbook_hk)
add_executable(memory_bench memory_bench.cc)
target_link_libraries(memory_bench PRIVATE percolab_engine_trial percolab_text)

add_executable(service_bench service_bench.cc)
target_link_libraries(service_bench PRIVATE
  percolab_text percolab_engine percolab_harness percolab_physics)
add_executable(load_bench load_bench.cc)
target_link_libraries(load_bench PRIVATE percolab_channel percolab_text
  percolab_fake_worker percolab_harness percolab_store percolab_stubs)
target_compile_options(load_bench PRIVATE -O0)  # It mostly sleeps.
