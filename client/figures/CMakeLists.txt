percolab_library(percolab_figures
  SOURCES figures_at_p.cc gnuplot.cc parts.cc wrapping_figure.cc
  DEPS percolab_analysis percolab_files percolab_parse percolab_table absl::cleanup)

percolab_library(percolab_job_figures SOURCES job_figures.cc
  DEPS percolab_figures percolab_job_analysis)
