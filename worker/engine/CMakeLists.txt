find_path(HWY_INCLUDE_DIR hwy/highway.h REQUIRED)

percolab_library(percolab_engine
  SOURCES anchors.cc buffer.cc code_path.cc cube.cc engine.cc gauge.cc layout.cc pairing.cc planner.cc
          random_planes.cc rear_layer.cc route.cc sheets.cc team.cc torus.cc zone.cc
          kernels/kernels.cc
  DEPS percolab_physics Threads::Threads)
# Highway's headers alone, so that the engine links statically.
target_include_directories(percolab_engine SYSTEM PRIVATE ${HWY_INCLUDE_DIR})
target_compile_options(percolab_engine PRIVATE $<$<CONFIG:Release>:-O3>)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  target_compile_options(percolab_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-mno-stv>)
endif()
