find_package(Eigen3 CONFIG REQUIRED)

percolab_library(percolab_analysis
  SOURCES analysis.cc exponents.cc fit.cc jackknife.cc literature.cc range.cc threshold.cc
  DEPS percolab_physics absl::statusor absl::str_format absl::strings)
target_link_libraries(percolab_analysis PRIVATE Eigen3::Eigen)
