// The figures of D. Tiggemann, "Percolation on Growing Lattices", for one p.
#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/figures/figure.h"
#include "client/figures/parts.h"
#include "common/text/text.h"

namespace percolab {
namespace {

enum class Phase { kBelow, kCritical, kAbove };

constexpr char kSizeLabel[] = "set xlabel 'lattice size {/:Italic L}'\n";

// A fitted exponent if there is one, else the published one.
struct Exponent {
  double value;
  std::string words;
};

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
    const Phase phase = PhaseAt(sizes.back());
    std::vector<Figure> figures;
    if (phase != Phase::kAbove) {
      if (Figure figure = ClusterSizes(cluster_sizes); !figure.commands.empty())
        figures.push_back(figure);
    }
    figures.push_back(InfiniteClusters(phase));
    figures.push_back(phase == Phase::kBelow ? LargestAgainstLog() : LargestScaled(phase));
    for (Figure& figure : figures) absl::StrAppend(&figure.name, "_p", FormatExact(p_));
    return figures;
  }

 private:
  Phase PhaseAt(double size) const {
    if (source_.analysis.Find(Quantity::kFractalDimension, p_)) return Phase::kCritical;
    if (source_.analysis.Find(Quantity::kLogSlope, p_)) return Phase::kBelow;
    const double distance = (p_ - literature_.p_c.value) * std::pow(size, literature_.inv_nu.value);
    if (distance < -1) return Phase::kBelow;
    return distance > 1 ? Phase::kAbove : Phase::kCritical;
  }

  Exponent ExponentFor(Quantity quantity, const Published& published) const {
    if (const Estimate* fit = source_.analysis.Find(quantity, p_)) {
      return {fit->value, FormatWithError(fit->value, fit->error) + ", fitted"};
    }
    return {published.value, absl::StrFormat("%.5g, published", published.value)};
  }

  // Whether the paper has a curve for this job.
  bool InPaper(double p) const {
    return source_.model == Model(Kind::kSite, 3) && std::abs(p_ - p) < 5e-7;
  }

  // Without commands if there are no clusters.
  Figure ClusterSizes(const Table& sizes) const {
    Figure figure = {
        "cluster_sizes",
        "Clusters of at least s sites, for each site, times s^(tau-1). At the threshold the "
        "points form a plateau, between corrections at small s and the lattice's size at large s.",
        Excerpt(sizes, p_, {"L", "runs", "s", "n_s", "n_s_err"}), ""};
    if (figure.data.rows.empty()) return figure;
    const Exponent tau = ExponentFor(Quantity::kTau, literature_.tau);
    std::vector<double> large = ColumnValues(figure.data, "L");
    std::erase_if(large, [largest = large.back()](double size) { return 32 * size < largest; });
    figure.commands = absl::StrCat(
        absl::StrFormat("tau = %.7g\n", tau.value), SizesLine(large, 4),
        TitleLine(source_, p_, figure.data), LogAxisLines(ColumnValues(figure.data, "s")),
        "set xlabel 'cluster size {/:Italic s}'\n"
        "set ylabel '{/:Italic n_s} {/:Italic s}^{τ−1}'\n"
        "set yrange [0:*]\n"
        "set key maxrows 2\n"
        "set label 'τ = ",
        tau.words, "' at graph 0.03, 0.06\n", "scale(s) = s**(tau - 1)\n",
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
    if (InPaper(0.311608)) curves.push_back(PaperCurve("x < 4 ? NaN : 0.3 * log10(x)**-0.75"));
    if (InPaper(0.35)) curves.push_back(PaperCurve("x < 25 ? NaN : 1 + exp(-0.29 * (x - 16.2))"));
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    const bool evenly_spaced =
        sizes.size() > 2 && sizes[1] - sizes[0] == sizes.back() - sizes.rbegin()[1];
    figure.commands =
        absl::StrCat(TitleLine(source_, p_, figure.data),
                     evenly_spaced ? LinearAxisLines(sizes) : LogAxisLines(sizes), kSizeLabel,
                     "set ylabel 'infinite clusters in a lattice'\n",
                     phase == Phase::kAbove
                         ? "set key bottom right\nset offsets 0, 0, graph 0.03, 0\n"
                         : "set key top right\nset yrange [0:*]\nset offsets 0, 0, graph 0.45, 0\n",
                     PlotLines(curves));
    return figure;
  }

  Figure LargestScaled(Phase phase) const {
    const bool bulk = phase == Phase::kAbove;
    const Exponent exponent =
        bulk ? Exponent{1.0 * source_.model.dim(),
                        absl::StrCat(source_.model.dim(), ", above the threshold")}
             : ExponentFor(Quantity::kFractalDimension, literature_.fractal_dimension);
    Figure figure = {
        "smax_scaled",
        bulk ? "The share of all sites in the largest cluster. Above the threshold it levels off."
             : "The largest cluster divided by L^D. At the threshold it is a fractal of dimension "
               "D, and the points level off.",
        Excerpt(source_.results, p_, {"L", "runs", "smax", "smax_err"}), ""};
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    figure.commands = absl::StrCat(
        absl::StrFormat("D = %.7f\n", exponent.value), "scaled(value) = value / column('L')**D\n",
        // The level to guide the eye is the mean over the larger sizes.
        absl::StrFormat("stats data using (column('L') < %g ? NaN : scaled(column('smax'))) name "
                        "'level' nooutput\n",
                        sizes[sizes.size() * 2 / 3]),
        TitleLine(source_, p_, figure.data), LogAxisLines(sizes), kSizeLabel,
        "set ylabel '{/:Italic s}_{max} / {/:Italic L^D}'\n"
        "set offsets 0, 0, graph 0.3, graph 0.2\n",
        PlotLines(
            {"level_mean linestyle guide notitle",
             absl::StrCat("data using 'L':(scaled(column('smax'))):(scaled(error('smax'))) \\\n"
                          "     with yerrorbars linestyle 1 title '{/:Italic D} = ",
                          exponent.words, "'")}));
    return figure;
  }

  Figure LargestAgainstLog() const {
    Figure figure = {
        "smax_log",
        "Below the threshold the largest cluster grows as log L. The largest of all runs is not "
        "an average, so it has no error bar and moves in steps.",
        Excerpt(source_.results, p_, {"L", "runs", "smax", "smax_err", "smax_max"}), ""};
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    std::vector<std::string> curves = {
        "data using 'L':'smax':(error('smax')) with yerrorbars linestyle 1 title 'mean'",
        "data using 'L':'smax_max' with points linestyle 2 title 'largest of all runs'"};
    if (const Estimate* slope = source_.analysis.Find(Quantity::kLogSlope, p_)) {
      const size_t row = std::ranges::find(sizes, slope->fit_max) - sizes.begin();
      if (row < sizes.size()) {
        curves.push_back(absl::StrFormat(
            "(x < %g ? NaN : %g + %g * log10(x / %g)) linestyle 1 title 'final slope %s'",
            slope->fit_min, ColumnValues(figure.data, "smax")[row], slope->value, slope->fit_max,
            FormatWithError(slope->value, slope->error)));
      }
    }
    if (InPaper(0.25)) {
      curves.push_back(PaperCurve("300 * log10(x) - 355"));
      curves.push_back("320 * log10(x) - 180 linestyle guide notitle");
    }
    figure.commands =
        absl::StrCat(TitleLine(source_, p_, figure.data), LogAxisLines(sizes), kSizeLabel,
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
