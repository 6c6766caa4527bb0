// A figure as its data and the gnuplot commands that draw it. Pure: no I/O.
#ifndef CLIENT_FIGURES_FIGURE_H_
#define CLIENT_FIGURES_FIGURE_H_

#include <optional>
#include <string>
#include <vector>

#include "client/analysis/findings.h"
#include "client/tables/table.h"
#include "common/physics/model.h"

namespace percolab {

// Holds numbers and fixed words only: no text of a user's reaches gnuplot.
struct Figure {
  std::string name;     // Of its files, without the extension.
  std::string caption;  // One plain sentence or two.
  Table data;
  std::string commands;  // They read the CSV file that the variable `data` names.
};

struct FigureSource {
  Model model;
  Table results;  // As `percolab results` prints it, with the rows of several jobs pooled.
  Analysis analysis;
  // What made the data: a line that each figure shows, and a line for each job in its script.
  std::string origin;
  std::vector<std::string> jobs;
};

// The figures that suit one p: they differ below, at and above the threshold. None until the p has
// results. `sizes` is as `percolab sizes` prints it, and needs only that p.
std::vector<Figure> FiguresAt(const FigureSource& source, double p, const Table& sizes);

// The figures with a curve against p for each L. None unless two p have results at one L.
std::vector<Figure> FiguresAgainstP(const FigureSource& source);

// wrap_x at the fitted threshold against L. Nothing unless that came from slopes.
std::optional<Figure> LevelFigure(const FigureSource& source);

}  // namespace percolab

#endif  // CLIENT_FIGURES_FIGURE_H_
