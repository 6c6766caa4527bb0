// The jobs of a search for the threshold, and the scans with which it finds its bearings.
#ifndef CLIENT_ANALYSIS_ROUNDS_H_
#define CLIENT_ANALYSIS_ROUNDS_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "client/analysis/sample.h"

namespace percolab {

struct Round {
  std::vector<double> ps;
  std::vector<uint32_t> sizes;
  uint64_t runs = 0;
  bool slopes = false;
  uint64_t seed = 0;

  bool operator==(const Round&) const = default;
};

// Computes a round to its end. An error ends the search with that error.
using RoundRunner = std::function<absl::StatusOr<JobSample>(const Round&)>;

// `p` with no more decimals than resolve `step`.
double RoundedTo(double step, double p);

// OK if the lattice percolates at p = 1, as it always does without dilution.
absl::Status CheckPercolates(const Model& model, const RoundRunner& run);

// Scans p ever more narrowly, on ever larger lattices.
class Scanner {
 public:
  Scanner(const Model& model, RoundRunner run);

  // Goes on to `size`, the ladder's first times 2, 4, 8 or so, and no less than the last. Returns
  // the p at which the wrapping curves of that size and of half of it seem to cross.
  absl::StatusOr<double> CrossingAt(uint32_t size);

 private:
  // Scans the window until it holds the whole rise of wrap_x at the last size, and resolves it.
  absl::StatusOr<JobSample> ScanRise(const std::vector<uint32_t>& sizes);

  const Model& model_;
  const RoundRunner run_;
  uint32_t size_ = 0;  // Of the last scan.
  // The window, as log-odds of p, which resolve thresholds near 0 and 1 alike.
  double low_;
  double high_;
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_ROUNDS_H_
