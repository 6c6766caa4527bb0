#include "tests/end_to_end/client_calls.h"

#include <gtest/gtest.h>

#include <sstream>

#include "absl/strings/str_split.h"

namespace percolab {
namespace {

Words CsvFields(const std::string& line) {
  Words fields(1);
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"') {
      quoted = !quoted;
      if (quoted && i > 0 && line[i - 1] == '"') fields.back() += '"';
    } else if (line[i] == ',' && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += line[i];
    }
  }
  return fields;
}

}  // namespace

Words Typed(const std::string& line) { return absl::StrSplit(line, ' ', absl::SkipEmpty()); }

std::string Succeed(Lab& lab, const std::string& line) {
  const Outcome outcome = lab.Client(Typed(line));
  EXPECT_EQ(outcome.status, 0) << "percolab " << line << "\n" << outcome.err;
  return outcome.out;
}

std::vector<CsvRow> ParseCsv(const std::string& text) {
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  const Words header = CsvFields(line);
  std::vector<CsvRow> rows;
  while (std::getline(lines, line)) {
    const Words fields = CsvFields(line);
    EXPECT_EQ(fields.size(), header.size()) << line;
    CsvRow& row = rows.emplace_back();
    for (size_t i = 0; i < header.size(); ++i) row.fields[header[i]] = fields.at(i);
  }
  return rows;
}

std::vector<CsvRow> CsvOf(Lab& lab, const std::string& line) {
  return ParseCsv(Succeed(lab, line + " --format csv"));
}

std::string AllNumbers(Lab& lab, const std::string& job) {
  return Succeed(lab, "results --format csv " + job) + Succeed(lab, "sizes --format csv " + job);
}

bool AwaitFirstRow(Lab& lab, const std::string& job) {
  return Eventually([&] {
    return !ParseCsv(lab.Client({"results", job, "--format=csv"}).out).empty();
  });
}

}  // namespace percolab
