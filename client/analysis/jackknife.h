// Turns block sums into points that remember how they move together.
#ifndef CLIENT_ANALYSIS_JACKKNIFE_H_
#define CLIENT_ANALYSIS_JACKKNIFE_H_

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "client/analysis/sample.h"

namespace percolab {

// With fewer blocks, an error bar is too uncertain to print.
inline constexpr int kMinBlocks = 16;

struct FitPoint {
  double p = 0;
  double x = 0;  // L, or a cluster size
  double y = 0;
  // How y moves when each block in turn is left out, scaled so that the covariance of two points
  // is the dot product of their shifts.
  std::vector<double> shifts;
  int blocks = 0;         // See EffectiveBlocks.
  int source = 0;         // Which PSample the blocks belong to.
  bool is_slope = false;  // y is the derivative in p of what the other points hold.
};

// Points from the same replicas, ascending in x.
using Series = std::vector<FitPoint>;

using BlockSum = std::function<double(const SampleBlock&)>;

// How many equal blocks these are worth. A running job's can be very unequal, or empty.
int EffectiveBlocks(const SizeSample& size);

inline bool HasEnoughRuns(const SizeSample& size) { return EffectiveBlocks(size) >= kMinBlocks; }

// The mean over all replicas of the record that `sum` picks. NaN without any.
double MeanOf(const SizeSample& size, const BlockSum& sum);

// A function of the means of several records.
using Statistic = std::function<double(std::span<const double> means)>;

// The point y = statistic(means) at x = L. Nothing if there are fewer than kMinBlocks blocks, if y
// is not finite with some block left out, or if it is the same in all blocks.
std::optional<FitPoint> Jackknife(const SizeSample& size, const std::vector<BlockSum>& sums,
                                  const Statistic& statistic);

// The same for one record.
std::optional<FitPoint> Jackknife(const SizeSample& size, const BlockSum& sum,
                                  const std::function<double(double)>& transform);

double VarianceOf(const FitPoint& point);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_JACKKNIFE_H_
