// What the fits know of one job or several: sums over blocks of whole replicas. Plain C++: no
// protobuf.
#ifndef CLIENT_ANALYSIS_SAMPLE_H_
#define CLIENT_ANALYSIS_SAMPLE_H_

#include <cstdint>
#include <vector>

#include "common/physics/lattice.h"
#include "common/physics/model.h"

namespace percolab {

// Records added up over the replicas of one block. A block may be empty.
struct SampleBlock {
  double runs = 0;
  double smax = 0;
  double wrap_axes = 0;
  std::vector<double> n_s;  // Entry k: clusters of at least 2^k sites. Missing entries are 0.

  // With slopes: (occupied - p draws) / (p (1 - p)), and its products with two records.
  double excess = 0;
  double smax_cross = 0;
  double wrap_axes_cross = 0;
};

// One (p, L). A replica is in the block of the same index at every L.
struct SizeSample {
  uint32_t size = 0;
  std::vector<SampleBlock> blocks;
  bool has_slopes = false;
};

// The replicas of one p and seed. Its sizes are correlated; different PSamples are independent.
struct PSample {
  double p = 0;
  std::vector<SizeSample> sizes;  // Ascending.
  uint64_t seed = 0;
  Rng rng = Rng::kPhilox;
};

struct JobSample {
  Model model;
  std::vector<PSample> ps;  // Ascending. A p comes once for each seed.
};

double RunsOf(const SizeSample& size);

// Whether any size has them.
bool HasSlopes(const JobSample& job);

// Adds another job of the same model. Where both grew the same lattices to the same size, only the
// one with more runs is kept, so that no lattice counts twice.
void Merge(JobSample more, JobSample& into);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_SAMPLE_H_
