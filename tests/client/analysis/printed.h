// Reads what `analyze` and `threshold` print: their estimates, and the commands that they suggest.
#ifndef TESTS_CLIENT_ANALYSIS_PRINTED_H_
#define TESTS_CLIENT_ANALYSIS_PRINTED_H_

#include <map>
#include <string>
#include <vector>

#include "tests/end_to_end/client_calls.h"

namespace percolab {

std::map<std::string, CsvRow> ByQuantity(const std::vector<CsvRow>& rows);

void ExpectEstimate(const CsvRow& row, double exact, double largest_error);

// The rest of the line after the last `marker` in `text`.
std::string After(const std::string& marker, const std::string& text);

// The first text between backticks.
std::string FirstCommand(const std::string& text);

// Runs `line` in a shell, as if pasted, in the lab's folder. Without --dir it reaches the lab's
// server only if `in_environment`.
Outcome RunPrinted(Lab& lab, const std::string& line, bool in_environment = true);

}  // namespace percolab

#endif  // TESTS_CLIENT_ANALYSIS_PRINTED_H_
