// p_c and 1/nu from finite-size scaling of the wrapping probability.
#ifndef CLIENT_ANALYSIS_THRESHOLD_H_
#define CLIENT_ANALYSIS_THRESHOLD_H_

#include "absl/status/statusor.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"

namespace percolab {

// Fits wrap_x at all p and L as one function of (p - p_c) L^(1/nu), with corrections that fall as
// L^-correction. Parameter 0 of the result is p_c, and 1 is 1/nu. The search starts from the data
// alone.
absl::StatusOr<RangedFit> FitThreshold(const JobSample& job, double correction,
                                       const FitRange& range);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_THRESHOLD_H_
