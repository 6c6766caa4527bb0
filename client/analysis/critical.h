// Which of a job's lattices are near enough to the threshold to show its exponents.
#ifndef CLIENT_ANALYSIS_CRITICAL_H_
#define CLIENT_ANALYSIS_CRITICAL_H_

#include <optional>
#include <span>
#include <vector>

#include "client/analysis/sample.h"
#include "client/analysis/threshold.h"

namespace percolab {

// The p at which exponents are taken.
struct AssumedThreshold {
  double value = 0;
  double error = 0;                   // 0 unless it is the job's own.
  const ThresholdFit* own = nullptr;  // The fit that gave it, if one did.
};

struct CriticalData {
  AssumedThreshold threshold;
  // For each PSample, its sizes that are critical and have enough runs.
  std::vector<std::span<const SizeSample>> sizes;
  // The PSample with the most critical sites, or else the nearest.
  size_t main = 0;
  // Its first size that is too large for its distance from the threshold.
  std::optional<uint32_t> first_drifting;
};

// Whether being off the threshold changes ln smax by less than its error: as it is, or with slopes
// once it is carried there along them.
bool IsCritical(const Model& model, double p, const SizeSample& size,
                const AssumedThreshold& threshold);

// Among the sizes up to `largest_size`. Requires a job with a p.
CriticalData FindCriticalData(const JobSample& job, const AssumedThreshold& threshold,
                              std::optional<double> largest_size);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_CRITICAL_H_
