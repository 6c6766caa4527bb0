#include "client/analysis/jackknife.h"

#include <cmath>

namespace percolab {

double RunsOf(const SizeSample& size) {
  double runs = 0;
  for (const SampleBlock& block : size.blocks) runs += block.runs;
  return runs;
}

int EffectiveBlocks(const SizeSample& size) {
  double squares = 0;
  for (const SampleBlock& block : size.blocks) squares += block.runs * block.runs;
  return squares > 0 ? std::lround(std::pow(RunsOf(size), 2) / squares) : 0;
}

double MeanOf(const SizeSample& size, const BlockSum& sum) {
  double total = 0;
  for (const SampleBlock& block : size.blocks) total += sum(block);
  return total / RunsOf(size);
}

std::optional<FitPoint> Jackknife(const SizeSample& size, const BlockSum& sum,
                                  const std::function<double(double)>& transform) {
  const double runs = RunsOf(size);
  const double mean = MeanOf(size, sum);
  FitPoint point;
  point.x = size.size;
  point.y = transform(mean);
  point.blocks = EffectiveBlocks(size);
  double variance = 0;
  for (const SampleBlock& block : size.blocks) {
    const double others = runs - block.runs;
    const double mean_of_others = mean - (sum(block) - block.runs * mean) / others;
    // For equal blocks the factor is the textbook sqrt((B - 1) / B). This form is unbiased for
    // unequal ones too, which a running job has.
    const double shift = (transform(mean_of_others) - point.y) * std::sqrt(others / runs);
    point.shifts.push_back(shift);
    variance += shift * shift;
  }
  const bool varies = std::sqrt(variance) > 1e-13 * (1 + std::abs(point.y));
  if (point.blocks < kMinBlocks || !std::isfinite(variance) || !varies) return std::nullopt;
  return point;
}

}  // namespace percolab
