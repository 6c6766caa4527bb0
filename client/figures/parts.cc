#include "client/figures/parts.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/tables/job_tables.h"
#include "client/tables/text_table.h"
#include "common/text/text.h"

namespace percolab {
namespace {

size_t IndexOfColumn(const Table& table, std::string_view column) {
  return std::ranges::find(table.columns, column) - table.columns.begin();
}

// A quoted label of so many `letters`, at `scale` or as much smaller as fits the figure's width.
std::string Fitted(const std::string& text, size_t letters, double scale) {
  constexpr double kLettersAcross = 54;
  return absl::StrFormat("'%s' font lettering(%.2f)", text,
                         std::min(scale, kLettersAcross / letters));
}

}  // namespace

Table Excerpt(const Table& table, std::optional<double> p,
              const std::vector<std::string>& columns) {
  Table excerpt = {.columns = columns};
  const size_t p_column = IndexOfColumn(table, "p");
  for (const std::vector<Cell>& row : table.rows) {
    if (p && CellNumber(row.at(p_column)) != *p) continue;
    std::vector<Cell>& cells = excerpt.rows.emplace_back();
    for (const std::string& column : columns) cells.push_back(row.at(IndexOfColumn(table, column)));
  }
  return excerpt;
}

std::vector<double> ColumnValues(const Table& table, std::string_view column) {
  const size_t index = IndexOfColumn(table, column);
  std::vector<double> values;
  values.reserve(table.rows.size());
  for (const std::vector<Cell>& row : table.rows) values.push_back(CellNumber(row.at(index)));
  return values;
}

std::string SizesLine(std::vector<double> sizes, int count) {
  std::set<uint32_t> chosen(sizes.begin(), sizes.end());
  if (std::ssize(chosen) > count) {
    const double largest = *chosen.rbegin();
    const double smallest = *chosen.begin();
    chosen.clear();
    for (int i = 0; i < count; ++i) {
      const double wanted = largest * std::pow(smallest / largest, i / (count - 1.0));
      chosen.insert(std::ranges::min(
          sizes, {}, [&](double size) { return std::abs(std::log(size / wanted)); }));
    }
  }
  return absl::StrCat("sizes = '", absl::StrJoin(chosen, " "), "'  # The data hold every L.\n");
}

std::string TitleLines(const FigureSource& source, std::optional<double> p, const Table& data,
                       const std::string& subtitle, Key key) {
  const auto [fewest, most] = std::ranges::minmax(ColumnValues(data, "runs"));
  const std::string at = p ? ", {/:Italic p} = " + FormatExact(*p) : "";
  const std::string runs = absl::StrCat(fewest < most ? FormatCount(fewest) + " to " : "",
                                        FormatCount(most), most == 1 ? " run" : " runs");
  const std::string model = source.model.Name() + (source.model.is_diluted() ? "" : " percolation");
  const size_t letters = model.size() + (p ? 6 + FormatExact(*p).size() : 0) + 2 + runs.size();
  std::string lines;
  for (const std::string& job : source.jobs) absl::StrAppend(&lines, "# ", job, "\n");
  double top = 0.99;
  const auto add_row = [&](const char* what, const std::string& text, double height) {
    absl::StrAppendFormat(&lines, "set %s%s at screen 0.53, %.3f center\n", what, text,
                          top - height / 2);
    top -= height;
  };
  add_row("label ", Fitted(absl::StrCat(model, at, ", ", runs), letters, 1), 0.07);
  if (!subtitle.empty()) {
    const size_t markup =
        std::string_view("{/:Italic }").size() * std::ranges::count(subtitle, '{');
    add_row("label ", Fitted(subtitle, subtitle.size() - markup, 0.85), 0.055);
  }
  if (key == Key::kAbove) add_row("key horizontal", "", 0.06);
  if (key == Key::kBeside) lines += "set key outside right center vertical\n";
  if (key == Key::kNone) lines += "unset key\n";
  absl::StrAppendFormat(&lines, "set tmargin at screen %.3f\n", top - 0.02);
  return absl::StrCat(lines, "set label ", Fitted(source.origin, source.origin.size(), 0.6),
                      " at screen 0.99, 0.022 right textcolor rgb '#666666'\n");
}

ShownValue FittedOrPublished(const Estimate* fit, double published) {
  if (fit == nullptr) return {published, absl::StrFormat("%.8g, published", published), ""};
  const std::string value = FormatWithError(fit->value, fit->error);
  if (fit->doubts.empty()) return {fit->value, value + ", fitted", ""};
  return {fit->value, absl::StrCat(value, ", in doubt: ", fit->BriefDoubt()),
          absl::StrFormat(" Doubt %s: %s.", QuantityName(fit->quantity), fit->FullDoubt())};
}

bool AddBounds(const Model& model, std::optional<double> p, const std::string& name, Table& data) {
  const std::vector<double> runs = ColumnValues(data, "runs");
  const std::vector<double> errors = ColumnValues(data, name + "_err");
  const std::vector<double> ps = p ? std::vector(runs.size(), *p) : ColumnValues(data, "p");
  data.columns.push_back(name + "_bound");
  bool any = false;
  for (size_t row = 0; row < runs.size(); ++row) {
    const bool bounded = errors[row] == 0 && !IsCertain(ps[row], model);
    data.rows[row].emplace_back(bounded ? BoundAfter(runs[row]) : std::nan(""));
    any |= bounded;
  }
  return any;
}

std::vector<std::string> BoundCurves(const std::string& x, const std::string& name, double most,
                                     bool titled) {
  const auto bar = [&](const std::string& condition, const char* sign, const char* title) {
    return absl::StrFormat(
        "data using '%s':'%s':(0):(column('%s') %s ? %scolumn('%s_bound') : NaN) \\\n"
        "     with vectors arrowstyle bound %s",
        x, name, name, condition, sign, name, title);
  };
  return {bar(absl::StrCat("< ", most), "", titled ? "title '95% bound'" : "notitle"),
          bar("> 0", "-", "notitle")};
}

std::string PlotLines(const std::vector<std::string>& curves) {
  return absl::StrCat("plot ", absl::StrJoin(curves, ", \\\n     "), "\n");
}

}  // namespace percolab
