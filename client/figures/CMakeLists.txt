percolab_library(percolab_figures
  SOURCES axes.cc figures_against_p.cc figures_at_p.cc gnuplot.cc job_figures.cc parts.cc
          level_figure.cc pooled_rows.cc
  DEPS percolab_connection percolab_tables absl::cleanup)
