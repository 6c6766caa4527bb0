// What the page asks for. The JSON is private to page.js, and holds text ready to show.
#ifndef CLIENT_WEB_VIEWS_H_
#define CLIENT_WEB_VIEWS_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/analysis/findings.h"
#include "client/connection/connection.h"

namespace percolab {

// An analysis's notes, with their remedies as commands between backticks.
using NoteWriter = std::function<std::vector<std::string>(const Analysis&, const v1::Job&)>;

// Jobs, newest first, and workers.
absl::StatusOr<std::string> OverviewJson(Connection& connection);

// A job's estimates, and its figures and results at one p. Unless `p_index` is a valid entry of the
// job's p in decimal, that is the p nearest to the threshold.
absl::StatusOr<std::string> JobJson(Connection& connection, const v1::Job& job,
                                    const std::string& p_index, const NoteWriter& write_notes);

// The table "results", "sizes" or "estimates", as its command prints it.
absl::StatusOr<std::string> JobCsv(Connection& connection, const v1::Job& job,
                                   const std::string& table);

}  // namespace percolab

#endif  // CLIENT_WEB_VIEWS_H_
