// The fits at one p. In each result, parameter 0 is the quantity sought.
#ifndef CLIENT_ANALYSIS_EXPONENTS_H_
#define CLIENT_ANALYSIS_EXPONENTS_H_

#include "absl/status/statusor.h"
#include "client/analysis/critical.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"

namespace percolab {

// D from ln smax = D ln L + a + b L^-correction, at the threshold. The error includes that of the
// threshold.
absl::StatusOr<RangedFit> FitFractalDimension(const JobSample& job, const CriticalData& critical,
                                              const FitRange& range);

// tau from the number N of clusters with s to 2s - 1 sites, for s far below the largest cluster:
// ln N = (1 - tau) ln s + a + b s^-correction + c / s. Unless the correction exponent is exact,
// the fit allows for a slower correction too. The result's range is in s.
absl::StatusOr<RangedFit> FitTau(const JobSample& job, const CriticalData& critical,
                                 const FitRange& range);

// The slope of smax against log10 L at the largest L, from smax = a + b ln L + c ln ln L, on the
// sizes that are too large to wrap. For p below the threshold.
absl::StatusOr<RangedFit> FitLogSlope(const JobSample& job, double p, const FitRange& range);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_EXPONENTS_H_
