# Plain C++, so that the engine can use it too.
percolab_library(percolab_lattice SOURCES lattice.cc cost.cc)
