// Short ways for the end-to-end tests to call `percolab` and read what it prints.
#ifndef TESTS_END_TO_END_CLIENT_CALLS_H_
#define TESTS_END_TO_END_CLIENT_CALLS_H_

#include <map>
#include <string>
#include <vector>

#include "tests/harness/lab.h"

namespace percolab {

// `line` cut at its blanks.
Words Typed(const std::string& line);

// The standard output of `percolab LINE`. Fails the test unless the exit status is 0.
std::string Succeed(Lab& lab, const std::string& line);

// One line of CSV, by column name.
struct CsvRow {
  const std::string& operator[](const std::string& column) const { return fields.at(column); }
  double Number(const std::string& column) const { return std::stod(fields.at(column)); }

  std::map<std::string, std::string> fields;
};

std::vector<CsvRow> ParseCsv(const std::string& text);

// The rows of `percolab LINE --format csv`.
std::vector<CsvRow> CsvOf(Lab& lab, const std::string& line);

// The CSV of `results` and of `sizes`, one after the other.
std::string AllNumbers(Lab& lab, const std::string& job);

// Waits until `results` has a row. False if none comes.
bool AwaitFirstRow(Lab& lab, const std::string& job);

}  // namespace percolab

#endif  // TESTS_END_TO_END_CLIENT_CALLS_H_
