#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/figures/figure.h"
#include "client/figures/parts.h"
#include "client/tables/text_table.h"

namespace percolab {
namespace {

// More curves than this can no longer be told apart.
constexpr int kMostCurves = 10;

}  // namespace

std::optional<Figure> WrappingFigure(const FigureSource& source) {
  Figure figure = {
      "wrapping",
      "The chance that a cluster winds around a given axis. The curves grow steeper "
      "with L and cross at the threshold.",
      Excerpt(source.results, std::nullopt, {"L", "p", "runs", "wrap_x", "wrap_x_err"}), ""};
  const std::vector<double> ps = ColumnValues(figure.data, "p");
  if (ps.empty() || ps.front() == ps.back()) return std::nullopt;
  // gnuplot joins only neighbouring rows.
  std::ranges::stable_sort(figure.data.rows, {},
                           [](const auto& row) { return CellNumber(row[0]); });

  figure.commands = absl::StrCat(
      SizesLine(ColumnValues(figure.data, "L"), kMostCurves),
      TitleLine(source, std::nullopt, figure.data), LinearAxisLines(ps),
      "set xlabel 'occupation probability {/:Italic p}'\n"
      "set ylabel 'wrapping probability on one axis'\n"
      "set yrange [0<*:*<1]\n"
      "set offsets 0, 0, 0, 0\n"
      "set key outside right center vertical\n"
      "set palette defined (0 '#7ad151', 1 '#22a884', 2 '#2a788e', 3 '#414487', 4 '#440154')\n"
      "unset colorbox\n"
      "set cbrange [0:1]\n");
  if (const Estimate* p_c = source.analysis.Find(Quantity::kThreshold)) {
    absl::StrAppendFormat(&figure.commands,
                          "p_c = %.10g\n"
                          "set arrow from p_c, graph 0 to p_c, graph 0.88 nohead linestyle guide\n"
                          "set label '{/:Italic p}_c = %s' at graph 0.04, 0.94\n",
                          p_c->value, FormatWithError(p_c->value, p_c->error));
  }
  figure.commands += PlotLines(
      {"for [i = 1:words(sizes)] data using (only(i, 'p')):'wrap_x':(error('wrap_x')) \\\n"
       "     with yerrorlines linewidth 1.5 pointtype marker(i) pointsize size \\\n"
       "     linecolor palette fraction 1.0 * i / words(sizes) "
       "title '{/:Italic L} = '.word(sizes, i)"});
  return figure;
}

}  // namespace percolab
