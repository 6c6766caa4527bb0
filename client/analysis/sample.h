// What the fits know of a job: sums over blocks of whole replicas. Plain C++: no protobuf.
#ifndef CLIENT_ANALYSIS_SAMPLE_H_
#define CLIENT_ANALYSIS_SAMPLE_H_

#include <cstdint>
#include <vector>

#include "common/physics/model.h"

namespace percolab {

// Records added up over the replicas of one block. A block may be empty.
struct SampleBlock {
  double runs = 0;
  double smax = 0;
  double wrap_axes = 0;
  std::vector<double> n_s;  // Entry k: clusters of at least 2^k sites. Missing entries are 0.
};

// One (p, L). A replica is in the block of the same index at every L.
struct SizeSample {
  uint32_t size = 0;
  std::vector<SampleBlock> blocks;
};

// One p. Its sizes share replicas and so are correlated; different p are independent.
struct PSample {
  double p = 0;
  std::vector<SizeSample> sizes;  // Ascending.
};

struct JobSample {
  Model model;
  std::vector<PSample> ps;  // Ascending.
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_SAMPLE_H_
