percolab_library(percolab_figures
  SOURCES figures_at_p.cc gnuplot.cc job_figures.cc parts.cc wrapping_figure.cc
  DEPS percolab_connection percolab_tables absl::cleanup)
