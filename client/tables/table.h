// Rows and named columns, and their three printed forms.
#ifndef CLIENT_TABLES_TABLE_H_
#define CLIENT_TABLES_TABLE_H_

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace percolab {

// A number that people read in other words, such as 185 seconds as "3m05s".
struct Worded {
  double number = 0;
  std::string words;
  bool never_varied = false;  // A mean whose error of 0 only says that all runs agreed.
};

// Empty (as is a double that is not finite), a count, a real number, or text.
using Cell = std::variant<std::monostate, uint64_t, double, Worded, std::string>;

// Column names beside their cells, so that the two cannot drift apart.
using NamedCells = std::vector<std::pair<const char*, Cell>>;

// A column NAME_err right after NAME is its error: people see the two as one, 0.4600(12).
struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows = {};  // One cell for each column.
  // So many leading columns say which row this is. They go with every choice of columns.
  size_t key_columns = 0;
  // What people see unless they choose, as far as it fits. Empty means every column.
  std::vector<std::string> usual_columns = {};
  // So many trailing columns are shown only when chosen by name. That keeps the bytes of a released
  // CSV as they were.
  size_t columns_on_request = 0;
  // What holds for the whole table. CSV and JSON repeat it at the end of each row, where no reader
  // trips over it; people get it once, below the table.
  NamedCells constants = {};
};

enum class TableFormat { kTable, kCsv, kJson };

struct TableStyle {
  TableFormat format = TableFormat::kTable;
  std::string columns = "";  // As typed after --columns: names with commas, "all", or empty.
  size_t width = 100;        // For people. Chosen columns that do not fit go on in another panel.
  bool provenance = false;   // Whether --provenance was typed.
};

// What a reader should be told about the table as it was written: names of columns.
struct TableRemarks {
  std::vector<std::string> left_out;      // Usual ones that did not fit.
  std::vector<std::string> never_varied;  // Those that have such a Worded cell.
};

// Fails only on an unknown column, with InvalidArgument and before it writes anything.
absl::Status WriteTable(const Table& table, const TableStyle& style, std::ostream& out,
                        TableRemarks* remarks = nullptr);

// As with --columns all.
std::string TableToString(const Table& table, TableFormat format);

// Two digits of error, in the value's last places: 0.4600(12), 12340(560), 1.2345(67)e9.
// An error that is zero or not finite is left out.
std::string FormatWithError(double value, double error);

}  // namespace percolab

#endif  // CLIENT_TABLES_TABLE_H_
