// Which lattices to grow next, so that the error of p_c falls at the least cost.
#ifndef CLIENT_ANALYSIS_DESIGN_H_
#define CLIENT_ANALYSIS_DESIGN_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "client/analysis/threshold.h"
#include "common/physics/model.h"

namespace percolab {

// So many replicas, each measured at these sizes.
struct Batch {
  std::vector<uint32_t> sizes;
  double runs = 0;
};

// With fewer runs, neither the log-odds nor their slopes are near enough to Gaussian.
inline constexpr double kLeastRuns = 1024;

// In sites, with an allowance for each measurement and each replica. It is fixed, and knows nothing
// of any machine, so that a seed's rounds are the same everywhere.
double CostOf(const Model& model, const Batch& batch);

// The cheapest batches at the threshold that should bring the error of `found` down to `target`,
// smallest lattices first. Nothing if no number of runs up to L = `largest_size` can.
std::optional<std::vector<Batch>> DesignBatches(const Model& model, const ThresholdFit& found,
                                                double target, uint32_t largest_size);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_DESIGN_H_
