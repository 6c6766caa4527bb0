// p_c and 1/nu from finite-size scaling of the wrapping probability.
#ifndef CLIENT_ANALYSIS_THRESHOLD_H_
#define CLIENT_ANALYSIS_THRESHOLD_H_

#include "absl/status/statusor.h"
#include "client/analysis/findings.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"
#include "client/analysis/scaling_curve.h"

namespace percolab {

// Slopes carry the log-odds of wrap_x no further than this.
inline constexpr double kLongestReach = 1;

// Corrections that are larger than this at the smallest size are no longer a series in 1 / L.
inline constexpr double kLargestDrift = 0.3;

struct ThresholdFit {
  double p_c() const { return curve.centre + fit.values[ScalingCurve::kShift] * curve.width; }
  double error() const { return fit.errors[ScalingCurve::kShift] * curve.width; }
  double inv_nu() const { return fit.values[ScalingCurve::kInvNu]; }
  double inv_nu_error() const { return fit.errors[ScalingCurve::kInvNu]; }

  // Of the log-odds at the threshold.
  double SlopeAt(double size) const { return curve.Slope(fit.values, p_c(), size); }

  ScalingCurve curve;
  RangedFit fit;  // Of the curve's parameters.
  // How far the log-odds change, at the largest size, between the threshold and the job's p. It is
  // 0 if they lie on both sides.
  double reach = 0;
  // What the corrections to the log-odds amount to at the smallest size, beyond noise.
  double drift = 0;
  // One run's variance in the log-odds, at the larger sizes.
  double variance_of_a_run = 0;
};

// Fits wrap_x at all p and L, and its slopes if there are any, to one ScalingCurve. It starts from
// the data alone.
absl::StatusOr<ThresholdFit> FitThreshold(const JobSample& job, const FitRange& range = {});

// At the sizes of the fit.
std::vector<LevelAtThreshold> LevelsAtThreshold(const JobSample& job, const ThresholdFit& found);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_THRESHOLD_H_
