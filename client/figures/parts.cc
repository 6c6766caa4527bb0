#include "client/figures/parts.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/tables/text_table.h"
#include "common/text/text.h"

namespace percolab {
namespace {

size_t IndexOfColumn(const Table& table, std::string_view column) {
  return std::ranges::find(table.columns, column) - table.columns.begin();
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

std::string TitleLine(const FigureSource& source, std::optional<double> p, const Table& data) {
  const auto [fewest, most] = std::ranges::minmax(ColumnValues(data, "runs"));
  return absl::StrFormat("set title '%s percolation%s, %s%s %s'\n", source.model.Name(),
                         p ? ", {/:Italic p} = " + FormatExact(*p) : "",
                         fewest < most ? FormatCount(fewest) + " to " : "", FormatCount(most),
                         most == 1 ? "run" : "runs");
}

std::string LogAxisLines(const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  const double decades = std::log10(most / least);
  const double margin = std::pow(10, 0.03 * decades + 0.02);
  std::string lines =
      absl::StrFormat("set logscale x\nset xrange [%.4g:%.4g]\n", least / margin, most * margin);
  if (decades > 3.5) return lines + "set format x '10^{%T}'\n";
  const std::vector<int> digits =
      decades < 1 ? std::vector{1, 2, 3, 4, 5, 7} : std::vector{1, 2, 5};
  std::vector<uint64_t> tics;
  for (uint64_t power = 1; power <= most * margin; power *= 10) {
    for (int digit : digits) {
      const uint64_t tic = digit * power;
      if (tic >= least / margin && tic <= most * margin) tics.push_back(tic);
    }
  }
  if (tics.size() < 2) tics = {static_cast<uint64_t>(least), static_cast<uint64_t>(most)};
  return absl::StrCat(lines, "set xtics (", absl::StrJoin(tics, ", "), ")\nset format x '%.0f'\n");
}

std::string LinearAxisLines(const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  const double width = most - least;
  const double power = std::pow(10, std::floor(std::log10(width / 5)));
  double step = power;
  for (int digit : {2, 5, 10}) {
    if (width / step > 5.5) step = digit * power;
  }
  return absl::StrFormat("set xrange [%.10g:%.10g]\nset xtics %g\nset format x '%%.10g'\n",
                         least - 0.04 * width, most + 0.04 * width, step);
}

std::string PlotLines(const std::vector<std::string>& curves) {
  return absl::StrCat("plot ", absl::StrJoin(curves, ", \\\n     "), "\n");
}

}  // namespace percolab
