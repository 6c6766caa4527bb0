// The rule that chooses where a fit starts. docs/analysis.md gives the reasons for it.
#ifndef CLIENT_ANALYSIS_RANGE_H_
#define CLIENT_ANALYSIS_RANGE_H_

#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "client/analysis/fit.h"

namespace percolab {

// Ends that the user chose, both included. The rule chooses the others.
struct FitRange {
  std::optional<double> min;
  std::optional<double> max;
};

struct RangeRule {
  std::string_view variable;  // "L" or "s", for messages
  std::string_view usable;    // Which points there are, likewise: "sizes"
  double floor = 0;           // No fit starts below this by itself.
  int min_points = 0;         // Distinct values of x.
  double min_span = 0;        // Largest x over smallest.
  // The first correction to y that the curve leaves out, as large as it may plausibly be. Null if
  // the curve has priors for such terms.
  std::function<double(const FitPoint&)> neglected = nullptr;
};

struct RangedFit : Fit {
  // How far the neglected correction would move parameter 0, in units of its error.
  double exposure = 0;
};

using Fitter = std::function<std::optional<Fit>(std::span<const Series>)>;

// Raises the start from the floor until the exposure is small, and then until the fit passes, as
// far as enough points are left. A start that the user chose is kept whatever comes of it. An error
// says why there is no fit; it is OutOfRange if the user's range is to blame.
absl::StatusOr<RangedFit> FitBestRange(std::span<const Series> data, const RangeRule& rule,
                                       const FitRange& chosen, const Fitter& fitter);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_RANGE_H_
