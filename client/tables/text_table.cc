#include "client/tables/text_table.h"

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "common/text/text.h"
#include "common/text/wrap.h"

namespace percolab {
namespace {

constexpr size_t kColumnGap = 2;
constexpr size_t kLongestText = 48;

struct TextColumn {
  std::vector<std::string> lines;  // The heading, then the rows.
  size_t width = 0;
  bool left_aligned = false;
};

bool StartsCharacter(char byte) { return (byte & 0xc0) != 0x80; }

size_t CharacterCount(const std::string& text) {
  return std::ranges::count_if(text, StartsCharacter);
}

std::string Shortened(std::string text) {
  if (CharacterCount(text) <= kLongestText) return text;
  size_t end = 0;
  for (size_t kept = 0; kept < kLongestText - 3;) kept += StartsCharacter(text[++end]);
  return text.substr(0, end).append("...");
}

TextColumn LayOutColumn(const Table& table, size_t column) {
  TextColumn text{.lines = {table.columns[column]}};
  for (const std::vector<Cell>& row : table.rows) {
    text.lines.push_back(CellText(table, row, column));
    text.left_aligned |= std::holds_alternative<std::string>(row[column]);
  }
  for (const std::string& line : text.lines) {
    text.width = std::max(text.width, CharacterCount(line));
  }
  return text;
}

void WritePanel(const std::vector<TextColumn>& panel, std::ostream& out) {
  for (size_t i = 0; i < panel.front().lines.size(); ++i) {
    std::string line;
    for (const TextColumn& column : panel) {
      const size_t padding = column.width - CharacterCount(column.lines[i]);
      line.append(column.left_aligned ? 0 : padding, ' ').append(column.lines[i]);
      line.append(kColumnGap + (column.left_aligned ? padding : 0), ' ');
    }
    absl::StripTrailingAsciiWhitespace(&line);
    out << line << '\n';
  }
}

void WriteConstants(const NamedCells& constants, size_t width, std::ostream& out) {
  std::string text;
  for (const auto& [name, cell] : constants) {
    absl::StrAppend(&text, text.empty() ? "" : " ", name, "=",
                    CellText({.columns = {name}}, {cell}, 0));
  }
  if (!text.empty()) out << '\n' << WrapWords("", text, 0, width);
}

}  // namespace

double CellNumber(const Cell& cell) {
  if (const auto* real = std::get_if<double>(&cell)) return *real;
  if (const auto* count = std::get_if<uint64_t>(&cell)) return static_cast<double>(*count);
  if (const auto* worded = std::get_if<Worded>(&cell)) return worded->number;
  return std::nan("");
}

bool HasErrorColumn(const Table& table, size_t column) {
  return column + 1 < table.columns.size() &&
         table.columns[column + 1] == table.columns[column] + "_err";
}

std::string CellText(const Table& table, const std::vector<Cell>& row, size_t column) {
  const Cell& cell = row[column];
  if (const auto* text = std::get_if<std::string>(&cell)) return Shortened(Printable(*text));
  if (const auto* count = std::get_if<uint64_t>(&cell)) return std::to_string(*count);
  if (const auto* worded = std::get_if<Worded>(&cell)) return worded->words;
  const double value = CellNumber(cell);
  if (!std::isfinite(value)) return "-";
  if (column < table.key_columns) return FormatExact(value);
  return FormatWithError(value, HasErrorColumn(table, column) ? CellNumber(row[column + 1]) : 0);
}

size_t WriteTextTable(const Table& table, const std::vector<size_t>& columns, size_t width,
                      bool one_panel, std::ostream& out) {
  std::vector<TextColumn> panel;
  size_t i = 0;
  for (; i < columns.size(); ++i) {
    const bool shown_with_its_value =
        i > 0 && columns[i - 1] + 1 == columns[i] && HasErrorColumn(table, columns[i - 1]);
    if (shown_with_its_value) continue;
    TextColumn next = LayOutColumn(table, columns[i]);
    size_t used = 0;
    for (const TextColumn& column : panel) used += column.width + kColumnGap;
    if (used + next.width > width && panel.size() > table.key_columns) {
      if (one_panel) break;
      WritePanel(panel, out);
      out << '\n';
      panel.resize(table.key_columns);
    }
    panel.push_back(std::move(next));
  }
  WritePanel(panel, out);
  WriteConstants(table.constants, width, out);
  return i;
}

}  // namespace percolab
