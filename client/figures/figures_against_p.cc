// The figures with one curve for each L.
#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/analysis/literature.h"
#include "client/figures/axes.h"
#include "client/figures/figure.h"
#include "client/figures/parts.h"
#include "client/tables/text_table.h"
#include "common/text/text.h"

namespace percolab {
namespace {

// More curves than this can no longer be told apart.
constexpr int kMostCurves = 10;

// Outside these, wrap_x has as good as saturated.
constexpr double kCollapseFoot = 0.005;
constexpr double kCollapseShoulder = 0.995;

constexpr char kSizesStyle[] =
    "set palette defined (0 '#7ad151', 1 '#22a884', 2 '#2a788e', 3 '#414487', 4 '#440154')\n"
    "unset colorbox\n"
    "set cbrange [0:1]\n";

constexpr char kWrappingAxis[] =
    "set ylabel 'wrapping probability on one axis'\nset yrange [0<*:*<1]\n";

std::string CurvesOfSizes(const std::string& x, const std::string& name, const char* style) {
  return absl::StrFormat(
      "for [i = 1:words(sizes)] data using (%s):'%s':(error('%s')) \\\n"
      "     with %s linewidth 1.5 pointtype marker(i) pointsize size \\\n"
      "     linecolor palette fraction 1.0 * i / words(sizes) "
      "title '{/:Italic L} = '.word(sizes, i)",
      x, name, name, style);
}

class ScanFigures {
 public:
  explicit ScanFigures(const FigureSource& source) : source_(source) {
    const Estimate* fit = source.analysis.Find(Quantity::kThreshold);
    const std::optional<Published> published = source.model.Threshold();
    // The middle of a bracket is no better than a published value, and no use for a collapse.
    if (fit != nullptr && !fit->chi2_dof) bracket_ = std::exchange(fit, nullptr);
    if (fit != nullptr || published) {
      p_c_ = FittedOrPublished(fit, published.value_or(Published()).value);
    }
  }

  std::vector<Figure> All() const {
    const std::vector<double> sizes = ColumnValues(Data("wrap_x"), "L");
    if (std::ranges::adjacent_find(sizes) == sizes.end()) return {};
    std::vector<Figure> figures = {Wrapping(), Strength(), Susceptibility()};
    if (std::optional<Figure> collapse = Collapse()) figures.push_back(*std::move(collapse));
    return figures;
  }

 private:
  // By L, since gnuplot joins only neighbouring rows.
  Table Data(const std::string& name) const {
    Table data = Excerpt(source_.results, std::nullopt, {"L", "p", "runs", name, name + "_err"});
    std::ranges::stable_sort(data.rows, {}, [](const auto& row) { return CellNumber(row[0]); });
    return data;
  }

  // All but the y axis and the plot command. Marks the threshold, if it lies among the p.
  void Frame(Figure& figure) const {
    const std::vector<double> ps = ColumnValues(figure.data, "p");
    const auto [least, most] = std::ranges::minmax(ps);
    std::string subtitle;
    std::vector<double> marks;
    if (p_c_) {
      subtitle = "{/:Italic p}_c = " + p_c_->words;
      figure.caption += p_c_->warning;
      if (p_c_->value >= least && p_c_->value <= most) marks = {p_c_->value};
    } else if (bracket_ != nullptr) {
      marks = {bracket_->value - bracket_->error, bracket_->value + bracket_->error};
      subtitle = absl::StrFormat("only a bracket: the wrapping curves cross between %.9g and %.9g",
                                 marks[0], marks[1]);
    }
    figure.commands = absl::StrCat(
        SizesLine(ColumnValues(figure.data, "L"), kMostCurves),
        TitleLines(source_, std::nullopt, figure.data, subtitle, Key::kBeside), LinearAxisLines(ps),
        "set xlabel 'occupation probability {/:Italic p}'\n", kSizesStyle);
    for (double p : marks) {
      absl::StrAppendFormat(
          &figure.commands,
          "set arrow from %.10g, graph 0 to %.10g, graph 1 nohead linestyle guide\n", p, p);
    }
  }

  Figure Wrapping() const {
    Figure figure = {"wrapping",
                     "The chance that a cluster winds around a given axis. The curves grow steeper "
                     "with L and cross at the threshold.",
                     Data("wrap_x"), ""};
    std::vector curves = {CurvesOfSizes("only(i, 'p')", "wrap_x", "yerrorlines")};
    if (AddBounds(source_.model, std::nullopt, "wrap_x", figure.data)) {
      std::ranges::copy(BoundCurves("p", "wrap_x", 1, true), std::back_inserter(curves));
      figure.caption += kBoundsCaption;
    }
    Frame(figure);
    absl::StrAppend(&figure.commands, kWrappingAxis, PlotLines(curves));
    return figure;
  }

  Figure Strength() const {
    Figure figure = {"strength",
                     "The order parameter: the share of all sites that lie in the largest cluster. "
                     "As L grows it vanishes below the threshold, and not above.",
                     Data("strength"), ""};
    Frame(figure);
    absl::StrAppend(&figure.commands,
                    "set ylabel 'order parameter {/:Italic s}_{max} / {/:Italic V}'\n"
                    "set yrange [0:*]\n",
                    PlotLines({CurvesOfSizes("only(i, 'p')", "strength", "yerrorlines")}));
    return figure;
  }

  Figure Susceptibility() const {
    Figure figure = {"chi_finite",
                     "The sum of s^2 over all clusters but the largest, for each site. A ring "
                     "marks each peak that lies inside the scan. The peaks grow with L, and move "
                     "towards the threshold.",
                     Data("chi_finite"), ""};
    const std::vector<double> sizes = ColumnValues(figure.data, "L");
    const std::vector<double> chi = ColumnValues(figure.data, "chi_finite");
    const std::vector<double> errors = ColumnValues(figure.data, "chi_finite_err");
    figure.data.columns.emplace_back("is_peak");
    for (size_t begin = 0, end = 0; begin < sizes.size(); begin = end) {
      end = std::ranges::upper_bound(sizes, sizes[begin]) - sizes.begin();
      const size_t top = std::max_element(chi.begin() + begin, chi.begin() + end) - chi.begin();
      const bool stands_out = chi[top] - 2 * errors[top] > std::max(chi[begin], chi[end - 1]);
      for (size_t row = begin; row < end; ++row) {
        figure.data.rows[row].emplace_back(uint64_t{row == top && stands_out});
      }
    }
    Frame(figure);
    const double highest = std::ranges::max(chi);
    absl::StrAppend(
        &figure.commands, "set ylabel 'χ without the largest cluster'\n",
        highest > 30
            ? absl::StrFormat("set logscale y\nset yrange [%.3g:%.3g]\n",
                              std::max(std::ranges::min(chi) / 1.5, highest / 1e4), 1.5 * highest)
            : "set yrange [0:*]\nset offsets 0, 0, graph 0.06, 0\n",
        PlotLines(
            {CurvesOfSizes("only(i, 'p')", "chi_finite", "yerrorlines"),
             "for [i = 1:words(sizes)] data using (column('is_peak') > 0 ? only(i, 'p') : NaN):"
             "'chi_finite' \\\n"
             "     with points pointtype 6 pointsize 2.4 * size linecolor rgb '#D55E00' "
             "notitle"}));
    return figure;
  }

  // Nothing without a threshold, or without points of several L on the rise.
  std::optional<Figure> Collapse() const {
    if (!p_c_) return std::nullopt;
    const ShownValue inv_nu = FittedOrPublished(source_.analysis.Find(Quantity::kInvNu),
                                                LiteratureFor(source_.model).inv_nu.value);
    Figure figure = {"collapse",
                     absl::StrCat("The wrapping curves against the scaling variable. With the "
                                  "right p_c and 1/nu, those of large L fall on one curve.",
                                  p_c_->warning, p_c_->warning.empty() ? inv_nu.warning : ""),
                     Data("wrap_x"), ""};
    std::vector<double> sizes;
    std::vector<double> rise;
    for (const std::vector<Cell>& row : figure.data.rows) {
      const double wrapping = CellNumber(row[3]);
      if (wrapping < kCollapseFoot || wrapping > kCollapseShoulder) continue;
      sizes.push_back(CellNumber(row[0]));
      rise.push_back((CellNumber(row[1]) - p_c_->value) * std::pow(sizes.back(), inv_nu.value));
    }
    if (rise.size() < 4 || sizes.front() == sizes.back()) return std::nullopt;
    if (std::ranges::min(rise) == std::ranges::max(rise)) return std::nullopt;
    figure.commands = absl::StrCat(
        absl::StrFormat("p_c = %.10g\ninv_nu = %.7f\n", p_c_->value, inv_nu.value),
        SizesLine(sizes, kMostCurves),
        TitleLines(source_, std::nullopt, figure.data,
                   absl::StrCat("{/:Italic p}_c = ", p_c_->words, "; 1/ν = ", inv_nu.words),
                   Key::kBeside),
        LinearAxisLines(rise), "set xlabel '({/:Italic p} − {/:Italic p}_c) {/:Italic L}^{1/ν}'\n",
        kSizesStyle, kWrappingAxis,
        PlotLines(
            {CurvesOfSizes("(only(i, 'p') - p_c) * column('L')**inv_nu", "wrap_x", "yerrorbars")}));
    return figure;
  }

  const FigureSource& source_;
  std::optional<ShownValue> p_c_;
  const Estimate* bracket_ = nullptr;
};

}  // namespace

std::vector<Figure> FiguresAgainstP(const FigureSource& source) {
  return ScanFigures(source).All();
}

}  // namespace percolab
