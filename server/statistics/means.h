// Means and standard errors as pure functions of exact sums. A mean is the double nearest to the
// true ratio, and a variance is formed in integers, so nothing cancels.
#ifndef SERVER_STATISTICS_MEANS_H_
#define SERVER_STATISTICS_MEANS_H_

#include <bitset>

#include "common/physics/sums.h"
#include "percolab/v1/results.pb.h"

namespace percolab {

// One (p, L) of a job.
struct GridCell {
  const Model& model;
  double p;
  uint32_t size;

  uint64_t Divisor(Column column) const {
    return static_cast<uint64_t>(ValueOf(kObservables[column].divisor, model, size));
  }
};

using ColumnSet = std::bitset<kColumnCount>;
inline constexpr ColumnSet kAllColumns = ~0ULL;

// The mean and error of sample / divisor. Requires runs > 0, as do the rest.
v1::Estimate Estimate(const Moments& moments, uint64_t runs, uint64_t divisor);

v1::ResultRow MakeResultRow(const GridCell& cell, const Sums& sums);
v1::SizesRow MakeSizesRow(const GridCell& cell, const Sums& sums);
v1::BlockRow MakeBlockRow(const GridCell& cell, uint32_t block, const Sums& sums,
                          ColumnSet columns = kAllColumns);

// The test of `until`. A mean of zero never passes.
bool IsPreciseEnough(const Moments& moments, uint64_t runs, double relative_error);

}  // namespace percolab

#endif  // SERVER_STATISTICS_MEANS_H_
