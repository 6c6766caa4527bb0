#include "tests/client/analysis/printed.h"

#include <gtest/gtest.h>

#include <cstdlib>

namespace percolab {

std::map<std::string, CsvRow> ByQuantity(const std::vector<CsvRow>& rows) {
  std::map<std::string, CsvRow> estimates;
  for (const CsvRow& row : rows) estimates[row["quantity"]] = row;
  return estimates;
}

void ExpectEstimate(const CsvRow& row, double exact, double largest_error) {
  EXPECT_NEAR(row.Number("value"), exact, 3.5 * row.Number("error")) << row["quantity"];
  EXPECT_LT(row.Number("error"), largest_error) << row["quantity"];
}

std::string After(const std::string& marker, const std::string& text) {
  const size_t found = text.rfind(marker);
  if (found == std::string::npos) return "false";
  const size_t begin = found + marker.size();
  return text.substr(begin, text.find('\n', begin) - begin);
}

std::string FirstCommand(const std::string& text) {
  const size_t begin = text.find('`') + 1;
  return begin == 0 ? "false" : text.substr(begin, text.find('`', begin) - begin);
}

Outcome RunPrinted(Lab& lab, const std::string& line, bool in_environment) {
  return RunToEnd({"env", "-C", lab.File(""), "sh", "-c", line},
                  {"PATH=" + Program("") + ":" + std::getenv("PATH"),
                   "PERCOLAB_DIR=" + (in_environment ? lab.dir() : lab.File("elsewhere"))});
}

}  // namespace percolab
