// The figure by which to judge a threshold from slopes.
#include "absl/strings/str_cat.h"
#include "client/figures/axes.h"
#include "client/figures/figure.h"
#include "client/figures/parts.h"

namespace percolab {

std::optional<Figure> LevelFigure(const FigureSource& source) {
  if (source.analysis.levels.empty()) return std::nullopt;
  const ShownValue p_c = FittedOrPublished(source.analysis.Find(Quantity::kThreshold), 0);
  Figure figure = {"wrap_level",
                   "The wrapping probability, carried along its slopes to the fitted threshold. "
                   "There it levels off as L grows; at any other p it would bend away." +
                       p_c.warning,
                   {.columns = {"L", "runs", "wrap_x", "wrap_x_err", "fit"}},
                   ""};
  for (const LevelAtThreshold& level : source.analysis.levels) {
    figure.data.rows.push_back({uint64_t{level.size}, static_cast<uint64_t>(level.runs),
                                level.wrapping, level.error, level.fitted});
  }
  figure.commands = absl::StrCat(
      TitleLines(source, std::nullopt, figure.data, "{/:Italic p}_c = " + p_c.words, Key::kNone),
      LogAxisLines(ColumnValues(figure.data, "L")), kSizeLabel,
      "set ylabel 'wrapping probability at {/:Italic p}_c'\n"
      "set offsets 0, 0, graph 0.1, graph 0.1\n",
      PlotLines({"data using 'L':'fit' with lines linestyle guide",
                 "data using 'L':'wrap_x':(error('wrap_x')) with yerrorbars linestyle 1"}));
  return figure;
}

}  // namespace percolab
