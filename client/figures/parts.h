// Pieces that several figures are made of.
#ifndef CLIENT_FIGURES_PARTS_H_
#define CLIENT_FIGURES_PARTS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/figures/figure.h"

namespace percolab {

// The given columns of the rows at `p`, or of all rows.
Table Excerpt(const Table& table, std::optional<double> p, const std::vector<std::string>& columns);

// NaN for an empty cell. Requires that the column exists.
std::vector<double> ColumnValues(const Table& table, std::string_view column);

// At most `count` of the distinct `sizes`, evenly spread in log L and with the largest, as the
// gnuplot line `sizes = "8 16 32"`.
std::string SizesLine(std::vector<double> sizes, int count);

enum class Key { kNone, kAbove, kBeside };

// All the text around a plot: the title, from the model, p and the table's column `runs`; below it
// `subtitle`, unless that is empty; the key; and the figure's origin at its foot. None of it lies
// inside the axes, where a curve might.
std::string TitleLines(const FigureSource& source, std::optional<double> p, const Table& data,
                       const std::string& subtitle, Key key);

inline constexpr char kSizeLabel[] = "set xlabel 'lattice size {/:Italic L}'\n";

// A number that a figure is drawn with: fitted if `fit` is not null, else published.
struct ShownValue {
  double value = 0;
  std::string words;    // "2.52(1), fitted", with any doubt in brief
  std::string warning;  // For the caption: any doubt in full, after a blank.
};
ShownValue FittedOrPublished(const Estimate* fit, double published);

// Where all runs agreed by chance, an error of 0 says little. Adds the column NAME_bound: how far
// off the mean may be there, with 95% confidence. Returns whether any row has one.
bool AddBounds(const Model& model, std::optional<double> p, const std::string& name, Table& data);

// The curves that draw such bounds at `x`, within 0 and `most`. Only the first has a title.
std::vector<std::string> BoundCurves(const std::string& x, const std::string& name, double most,
                                     bool titled);

inline constexpr char kBoundsCaption[] =
    " Where all runs agreed, a capped bar shows the 95% bound in place of an error.";

// One plot command for the curves, a line each.
std::string PlotLines(const std::vector<std::string>& curves);

}  // namespace percolab

#endif  // CLIENT_FIGURES_PARTS_H_
