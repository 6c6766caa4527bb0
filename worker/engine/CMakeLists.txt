find_path(HWY_INCLUDE_DIR hwy/highway.h REQUIRED)

percolab_library(percolab_engine
  SOURCES buffer.cc code_path.cc cube.cc engine.cc gauge.cc layout.cc pairing.cc planner.cc
          random_planes.cc rear_layer.cc route.cc sheets.cc team.cc torus.cc zone.cc
          kernels/kernels.cc
  DEPS percolab_physics Threads::Threads)
# Highway's headers alone, so that the engine links statically. Its assertions need its library.
target_include_directories(percolab_engine SYSTEM PRIVATE ${HWY_INCLUDE_DIR})
target_compile_definitions(percolab_engine PRIVATE HWY_IS_DEBUG_BUILD=0)
target_compile_options(percolab_engine PRIVATE $<$<CONFIG:Release>:-O3>
  $<$<CXX_COMPILER_ID:GNU>:-mno-stv>)
# Exactly three of Highway's targets: scalar, AVX2, and AVX-512 with VBMI2.
target_compile_definitions(percolab_engine PRIVATE HWY_WANT_AVX3_DL HWY_BROKEN_EMU128=1
  HWY_COMPILE_ALL_ATTAINABLE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3)")
