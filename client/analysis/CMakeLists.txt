find_package(Eigen3 CONFIG REQUIRED)

percolab_library(percolab_analysis
  SOURCES analysis.cc exponents.cc fit.cc jackknife.cc literature.cc range.cc threshold.cc
  DEPS percolab_lattice absl::statusor absl::str_format absl::strings)
target_link_libraries(percolab_analysis PRIVATE Eigen3::Eigen)

percolab_library(percolab_job_analysis SOURCES job_analysis.cc
  DEPS percolab_analysis percolab_connection percolab_job_views)
