#include "client/analysis/exponents.h"

#include <cmath>

namespace percolab {
namespace {

// Clusters this many times lighter than the mean largest one do not feel the lattice's size.
constexpr double kFarBelowLargest = 10;

// A bin with fewer clusters in all runs together is too far from Gaussian.
constexpr double kMinClusters = 200;

// The natural size of a correction to cluster numbers that fades more slowly than expected.
constexpr double kSlowerCorrection = 0.5;

// A lattice that wraps more often than this is not yet large against the correlation length.
constexpr double kRarelyWraps = 0.002;

double Logarithm(double value) { return std::log(value); }

double LargestCluster(const SampleBlock& block) { return block.smax; }

double ClustersFrom(const SampleBlock& block, size_t bin) {
  return bin < block.n_s.size() ? block.n_s[bin] : 0;
}

absl::StatusOr<RangedFit> FitOneSeries(const Series& series, const RangeRule& rule,
                                       const FitRange& range,
                                       const std::vector<Parameter>& parameters,
                                       const Curve& curve) {
  return FitBestRange({&series, 1}, rule, range, [&](std::span<const Series> data) {
    return FitCurve(data, curve, parameters);
  });
}

}  // namespace

absl::StatusOr<RangedFit> FitFractalDimension(std::span<const SizeSample> sizes, double correction,
                                              const FitRange& range) {
  Series series;
  for (const SizeSample& size : sizes) {
    if (auto point = Jackknife(size, LargestCluster, Logarithm)) series.push_back(*point);
  }
  const RangeRule rule = {
      .variable = "L",
      .usable = "sizes",
      .floor = 4,
      .min_points = 4,
      .min_span = 4,
      .neglected = [&](const FitPoint& point) { return 3 * std::pow(point.x, -correction - 1); }};
  return FitOneSeries(
      series, rule, range, std::vector<Parameter>(3), [&](auto a, const FitPoint& point) {
        return a[0] * std::log(point.x) + a[1] + a[2] * std::pow(point.x, -correction);
      });
}

absl::StatusOr<RangedFit> FitTau(const SizeSample& size, double correction,
                                 bool correction_is_exact, const FitRange& range) {
  const double largest = range.max.value_or(MeanOf(size, LargestCluster) / kFarBelowLargest / 2);
  Series series;
  for (int bin = 0; bin < 64 && std::ldexp(1, bin) <= largest; ++bin) {
    // The difference of two cumulative counts is free of the few huge clusters that both hold,
    // which would otherwise bend the power law long before s feels the lattice's size.
    const auto in_bin = [bin](const SampleBlock& block) {
      return ClustersFrom(block, bin) - ClustersFrom(block, bin + 1);
    };
    std::optional<FitPoint> point = Jackknife(size, in_bin, Logarithm);
    if (!point || MeanOf(size, in_bin) * RunsOf(size) < kMinClusters) continue;
    point->x = std::ldexp(1, bin);
    series.push_back(*point);
  }
  const RangeRule rule = {
      .variable = "s",
      .usable = "octaves of clusters far lighter than the largest",
      .floor = 4,
      .min_points = 5,
      .min_span = 16,
      .neglected = [&](const FitPoint& point) { return std::pow(point.x, -correction - 1); }};
  std::vector<Parameter> parameters(4);
  // Counts of clusters are so precise that a slightly wrong correction exponent would show in tau.
  if (!correction_is_exact) parameters.push_back({0, kSlowerCorrection});
  return FitOneSeries(series, rule, range, parameters, [&](auto a, const FitPoint& point) {
    const double s = point.x;
    const double slower = correction_is_exact ? 0 : a[4] * std::pow(s, -0.75 * correction);
    return (1 - a[0]) * std::log(s) + a[1] + a[2] * std::pow(s, -correction) + a[3] / s + slower;
  });
}

absl::StatusOr<RangedFit> FitLogSlope(std::span<const SizeSample> sizes, int dim,
                                      const FitRange& range) {
  Series series;
  for (const SizeSample& size : sizes) {
    if (size.size < 2 || size.size > range.max.value_or(size.size)) continue;
    if (MeanOf(size, &SampleBlock::wrap_axes) / dim > kRarelyWraps) {
      series.clear();
    } else if (auto point = Jackknife(size, LargestCluster, std::identity())) {
      series.push_back(*point);
    }
  }
  // Each correction comes less its tangent at the largest size, which leaves that slope to a[0].
  const auto log_ratio = [&](const FitPoint& point) {
    return std::log(point.x) / std::log(series.back().x);
  };
  const RangeRule rule = {.variable = "L",
                          .usable = "sizes that are too large to wrap",
                          .floor = 8,
                          .min_points = 4,
                          .min_span = 3,
                          .neglected = [&](const FitPoint& point) {
                            const double amplitude = series.back().y / std::log(series.back().x);
                            return amplitude * (1 / log_ratio(point) + log_ratio(point));
                          }};
  return FitOneSeries(series, rule, range, std::vector<Parameter>(3),
                      [&](auto a, const FitPoint& point) {
                        const double ratio = log_ratio(point);
                        return a[0] * std::log10(point.x) + a[1] + a[2] * (std::log(ratio) - ratio);
                      });
}

}  // namespace percolab
