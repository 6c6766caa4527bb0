// The figures of D. Tiggemann, "Percolation on Growing Lattices", for one p.
#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/analysis/literature.h"
#include "client/figures/axes.h"
#include "client/figures/figure.h"
#include "client/figures/parts.h"
#include "common/text/text.h"

namespace percolab {
namespace {

std::string PaperCurve(const char* formula) {
  return absl::StrCat("(", formula, ") linestyle guide title 'Tiggemann'");
}

class FigureMaker {
 public:
  FigureMaker(const FigureSource& source, double p)
      : source_(source), p_(p), literature_(LiteratureFor(source.model)) {}

  std::vector<Figure> All(const Table& cluster_sizes) const {
    const std::vector<double> sizes = ColumnValues(Excerpt(source_.results, p_, {"L"}), "L");
    if (sizes.empty()) return {};
    const Phase phase = source_.analysis.PhaseAt(p_);
    std::vector<Figure> figures;
    if (phase == Phase::kBelow || phase == Phase::kCritical) {
      if (Figure figure = ClusterSizes(cluster_sizes, phase); !figure.commands.empty())
        figures.push_back(figure);
    }
    figures.push_back(InfiniteClusters(phase));
    figures.push_back(phase == Phase::kCritical || phase == Phase::kAbove
                          ? LargestScaled(phase)
                          : LargestAgainstLog(phase));
    for (Figure& figure : figures) absl::StrAppend(&figure.name, "_p", FormatExact(p_));
    return figures;
  }

 private:
  ShownValue Exponent(Quantity quantity, const Published& published) const {
    const Analysis& analysis = source_.analysis;
    return FittedOrPublished(analysis.Find(quantity, analysis.central_p), published.value);
  }

  // Whether the paper has a curve for this job.
  bool InPaper(double p) const {
    return source_.model == Model(Kind::kSite, 3) && std::abs(p_ - p) < 5e-7;
  }

  // Without commands if there are no clusters.
  Figure ClusterSizes(const Table& sizes, Phase phase) const {
    Figure figure = {
        "cluster_sizes",
        absl::StrCat("Clusters of at least s sites, for each site, times s^(tau-1). ",
                     phase == Phase::kCritical
                         ? "At the threshold the points form a plateau, between corrections at "
                           "small s and the lattice's size at large s."
                         : "Below the threshold the points fall off at a size that L does not "
                           "change."),
        Excerpt(sizes, p_, {"L", "runs", "s", "n_s", "n_s_err"}), ""};
    if (figure.data.rows.empty()) return figure;
    const ShownValue tau = Exponent(Quantity::kTau, literature_.tau);
    figure.caption += tau.warning;
    std::vector<double> large = ColumnValues(figure.data, "L");
    std::erase_if(large, [largest = large.back()](double size) { return 32 * size < largest; });
    figure.commands = absl::StrCat(
        absl::StrFormat("tau = %.7g\n", tau.value), SizesLine(large, 4),
        TitleLines(source_, p_, figure.data, "τ = " + tau.words, Key::kAbove),
        LogAxisLines(ColumnValues(figure.data, "s")),
        "set xlabel 'cluster size {/:Italic s}'\n"
        "set ylabel '{/:Italic n_s} {/:Italic s}^{τ−1}'\n"
        "set yrange [0:*]\n"
        "scale(s) = s**(tau - 1)\n",
        PlotLines({"for [i = 1:words(sizes)] data using (only(i, 's')):"
                   "(column('n_s') * scale(column('s'))):(error('n_s') * scale(column('s'))) \\\n"
                   "     with yerrorlines linestyle i title '{/:Italic L} = '.word(sizes, i)"}));
    return figure;
  }

  Figure InfiniteClusters(Phase phase) const {
    Figure figure = {
        "n_inf",
        "Infinite clusters, counted two ways. n_wrap counts clusters that wind around the torus; "
        "n_inf misses those whose loops cross the seams more than once.",
        Excerpt(source_.results, p_, {"L", "runs", "n_inf", "n_inf_err", "n_wrap", "n_wrap_err"}),
        ""};
    std::vector<std::string> curves = {
        "data using 'L':'n_inf':(error('n_inf')) with yerrorbars linestyle 1 title "
        "'{/:Italic n}_{inf}'",
        "data using 'L':'n_wrap':(error('n_wrap')) with yerrorbars linestyle 2 title "
        "'{/:Italic n}_{wrap}'"};
    bool bounded = false;
    for (const char* name : {"n_inf", "n_wrap"}) {
      if (!AddBounds(source_.model, p_, name, figure.data)) continue;
      std::ranges::copy(BoundCurves("L", name, 1e9, !std::exchange(bounded, true)),
                        std::back_inserter(curves));
    }
    if (bounded) figure.caption += kBoundsCaption;
    if (InPaper(0.311608)) curves.push_back(PaperCurve("x < 4 ? NaN : 0.3 * log10(x)**-0.75"));
    if (InPaper(0.35)) curves.push_back(PaperCurve("x < 25 ? NaN : 1 + exp(-0.29 * (x - 16.2))"));
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    const bool evenly_spaced =
        sizes.size() > 2 && sizes[1] - sizes[0] == sizes.back() - sizes.rbegin()[1];
    figure.commands = absl::StrCat(TitleLines(source_, p_, figure.data, "", Key::kAbove),
                                   evenly_spaced ? LinearAxisLines(sizes) : LogAxisLines(sizes),
                                   kSizeLabel, "set ylabel 'infinite clusters in a lattice'\n",
                                   phase == Phase::kAbove ? "" : "set yrange [0:*]\n",
                                   "set offsets 0, 0, graph 0.03, 0\n", PlotLines(curves));
    return figure;
  }

  Figure LargestScaled(Phase phase) const {
    const bool bulk = phase == Phase::kAbove;
    const int dim = source_.model.dim();
    const ShownValue exponent =
        bulk ? ShownValue{1.0 * dim, absl::StrCat(dim, ", above the threshold"), ""}
             : Exponent(Quantity::kFractalDimension, literature_.fractal_dimension);
    Figure figure = {
        "smax_scaled",
        bulk ? "The sites of the largest cluster, for each cell. Above the threshold it levels off."
             : "The largest cluster divided by L^D. At the threshold it is a fractal of dimension "
               "D, and the points level off.",
        Excerpt(source_.results, p_, {"L", "runs", "smax", "smax_err"}), ""};
    figure.caption += exponent.warning;
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    figure.commands = absl::StrCat(
        absl::StrFormat("D = %.7f\n", exponent.value), "scaled(value) = value / column('L')**D\n",
        // The level to guide the eye is the mean over the larger sizes.
        absl::StrFormat("stats data using (column('L') < %g ? NaN : scaled(column('smax'))) name "
                        "'level' nooutput\n",
                        sizes[sizes.size() * 2 / 3]),
        TitleLines(source_, p_, figure.data, "{/:Italic D} = " + exponent.words, Key::kNone),
        LogAxisLines(sizes), kSizeLabel,
        "set ylabel '{/:Italic s}_{max} / {/:Italic L^D}'\n"
        "set offsets 0, 0, graph 0.2, graph 0.2\n",
        PlotLines({"level_mean linestyle guide notitle",
                   "data using 'L':(scaled(column('smax'))):(scaled(error('smax'))) \\\n"
                   "     with yerrorbars linestyle 1 notitle"}));
    return figure;
  }

  Figure LargestAgainstLog(Phase phase) const {
    Figure figure = {
        "smax_log",
        absl::StrCat(phase == Phase::kBelow
                         ? "Below the threshold the largest cluster grows as log L. "
                         : "The data do not tell on which side of the threshold this p lies. ",
                     "The largest of all runs is not an average, so it has no error bar and "
                     "moves in steps."),
        Excerpt(source_.results, p_, {"L", "runs", "smax", "smax_err", "smax_max"}), ""};
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    std::vector<std::string> curves = {
        "data using 'L':'smax':(error('smax')) with yerrorbars linestyle 1 title 'mean'",
        "data using 'L':'smax_max' with points linestyle 2 title 'largest of all'"};
    std::string subtitle;
    if (const Estimate* slope = source_.analysis.Find(Quantity::kLogSlope, p_)) {
      const ShownValue shown = FittedOrPublished(slope, 0);
      subtitle = "final slope " + shown.words;
      figure.caption += shown.warning;
      const size_t row = std::ranges::find(sizes, slope->fit_max) - sizes.begin();
      if (row < sizes.size()) {
        curves.push_back(absl::StrFormat(
            "(x < %g ? NaN : %g + %g * log10(x / %g)) linestyle 1 notitle", slope->fit_min,
            ColumnValues(figure.data, "smax")[row], slope->value, slope->fit_max));
      }
    }
    if (InPaper(0.25)) {
      curves.push_back(PaperCurve("300 * log10(x) - 355"));
      curves.push_back("320 * log10(x) - 180 linestyle guide notitle");
    }
    figure.commands = absl::StrCat(TitleLines(source_, p_, figure.data, subtitle, Key::kAbove),
                                   LogAxisLines(sizes), kSizeLabel,
                                   "set ylabel 'largest cluster {/:Italic s}_{max}'\n"
                                   "set yrange [0:*]\n",
                                   PlotLines(curves));
    return figure;
  }

  const FigureSource& source_;
  const double p_;
  const Literature literature_;
};

}  // namespace

std::vector<Figure> FiguresAt(const FigureSource& source, double p, const Table& sizes) {
  return FigureMaker(source, p).All(sizes);
}

}  // namespace percolab
