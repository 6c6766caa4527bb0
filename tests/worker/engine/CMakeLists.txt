percolab_library(percolab_whole_lattice SOURCES flood_fill.cc reference_lattice.cc
                 DEPS percolab_physics)
percolab_test(engine_test SOURCES cube_test.cc engine_test.cc random_planes_test.cc
              DEPS percolab_engine percolab_whole_lattice)
