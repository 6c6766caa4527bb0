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

// The title, from the model, p and the table's column `runs`.
std::string TitleLine(const FigureSource& source, std::optional<double> p, const Table& data);

// A logarithmic x axis that holds `values`, with round labels.
std::string LogAxisLines(const std::vector<double>& values);

// A linear x axis that holds `values`, with few enough labels for long ones to fit.
std::string LinearAxisLines(const std::vector<double>& values);

// One plot command for the curves, a line each.
std::string PlotLines(const std::vector<std::string>& curves);

}  // namespace percolab

#endif  // CLIENT_FIGURES_PARTS_H_
