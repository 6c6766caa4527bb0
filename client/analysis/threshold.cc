#include "client/analysis/threshold.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "client/analysis/literature.h"
#include "client/analysis/points.h"
#include "common/system/status_macros.h"

namespace percolab {
namespace {

using Place = ScalingCurve::Place;

// Without slopes, so many p must be in the window.
constexpr int kLeastPs = 3;

constexpr double kSmallestSize = 4;

std::vector<const FitPoint*> PointsOf(std::span<const Series> data) {
  std::vector<const FitPoint*> points;
  for (const Series& series : data) {
    for (const FitPoint& point : series) points.push_back(&point);
  }
  return points;
}

int CountPs(std::span<const Series> data) {
  std::set<double> ps;
  for (const FitPoint* point : PointsOf(data)) ps.insert(point->p);
  return std::ssize(ps);
}

bool ShowSlopes(std::span<const Series> data) {
  return std::ranges::any_of(PointsOf(data), &FitPoint::is_slope);
}

// A curve in units that suit the data. Nothing unless wrapping clearly grows with p.
std::optional<ScalingCurve> RoughCurve(std::span<const Series> data, double correction) {
  if (!ShowSlopes(data) && CountPs(data) < kLeastPs) return std::nullopt;
  const std::vector<const FitPoint*> points = PointsOf(data);
  const double least_p = points.front()->p;
  double log_size = 0;
  for (const FitPoint* point : points) log_size += std::log(point->x) / points.size();
  const double size = std::exp(log_size);
  // Straight lines through one point, with slopes in proportion to L.
  const auto fan = [&](std::span<const double> a, const FitPoint& point) {
    if (point.is_slope) return a[1] * point.x / size;
    return a[0] + (a[1] * (point.p - least_p) - a[2]) * point.x / size;
  };
  const std::optional<Fit> rough = FitCurve(data, fan, std::vector<Parameter>(3));
  if (!rough || rough->values[1] < 3 * rough->errors[1]) return std::nullopt;
  const double width = 1 / rough->values[1];
  const double centre = std::clamp(least_p + rough->values[2] * width, least_p, points.back()->p);
  // A diluted lattice can be in the window at p = 1.
  return ScalingCurve{.centre = std::min(centre, 1 - std::min(width, 0.5) / 100),
                      .width = width,
                      .size = size,
                      .smallest = rough->x_min,
                      .correction = correction};
}

// What a set of corrections amounts to at the smallest size, as far as that is more than noise.
double DriftOf(const Fit& fit, Place first) {
  double drift = 0;
  double variance = 0;
  for (int i = first; i < first + ScalingCurve::kPowers; ++i) {
    drift += fit.values[i];
    for (int j = first; j < first + ScalingCurve::kPowers; ++j) variance += fit.covariance[i][j];
  }
  return std::sqrt(std::max(0.0, drift * drift - variance));
}

// Fits twice: the corrections that cannot be resolved may be as large as those that can.
std::optional<Fit> FitScaling(std::span<const Series> data, const ScalingCurve& curve) {
  const Curve predict = [&](std::span<const double> a, const FitPoint& point) {
    return point.is_slope ? curve.Slope(a, point.p, point.x) : curve.Level(a, point.p, point.x);
  };
  const double usual = curve.UsualDrift();
  const std::optional<Fit> first = FitCurve(data, predict, curve.Parameters(usual, usual));
  if (!first) return std::nullopt;
  const double level_drift = std::max(usual, DriftOf(*first, Place::kLevelCorrections));
  const double slope_drift = std::max(usual, DriftOf(*first, Place::kSlopeCorrections));
  if (std::max(level_drift, slope_drift) == usual) return first;
  return FitCurve(data, predict, curve.Parameters(level_drift, slope_drift));
}

double ReachOf(const ThresholdFit& found, std::span<const Series> data) {
  const std::vector<const FitPoint*> points = PointsOf(data);
  const double nearest = std::clamp(found.p_c(), points.front()->p, points.back()->p);
  return std::abs((found.p_c() - nearest) * found.SlopeAt(found.fit.x_max));
}

double RunsBehind(const JobSample& job, const FitPoint& point) {
  return RunsOf(*std::ranges::find(job.ps[point.source].sizes, point.x, &SizeSample::size));
}

double VarianceOfARun(const JobSample& job, std::span<const Series> data, double largest) {
  double sum = 0;
  double count = 0;
  for (const FitPoint* point : PointsOf(data)) {
    if (point->is_slope || 4 * point->x < largest) continue;
    sum += VarianceOf(*point) * RunsBehind(job, *point);
    ++count;
  }
  return sum / count;
}

absl::StatusOr<ThresholdFit> FitFrom(double floor, const JobSample& job,
                                     std::span<const Series> data, const FitRange& range) {
  const RangeRule rule = {
      .variable = "L",
      .usable = "sizes at which some lattices wrap and some do not",
      .floor = floor,
      .min_points = 3,
      .min_span = 2,
  };
  std::map<double, ScalingCurve> curves;  // By their smallest size.
  const auto fitter = [&](std::span<const Series> within) -> std::optional<Fit> {
    const std::optional<ScalingCurve> curve =
        RoughCurve(within, LiteratureFor(job.model).wrap_correction);
    if (!curve) return std::nullopt;
    return FitScaling(within, curves[curve->smallest] = *curve);
  };
  ThresholdFit found;
  ASSIGN_OR_RETURN(found.fit, FitBestRange(data, rule, range, fitter));
  found.curve = curves.at(found.fit.x_min);
  found.drift = DriftOf(found.fit, Place::kLevelCorrections);
  found.reach = ReachOf(found, data);
  found.variance_of_a_run = VarianceOfARun(job, data, found.fit.x_max);
  return found;
}

}  // namespace

absl::StatusOr<ThresholdFit> FitThreshold(const JobSample& job, const FitRange& range) {
  const std::vector<Series> data = WrappingSeries(job);
  if (!ShowSlopes(data) && CountPs(data) < kLeastPs) {
    const std::string window =
        absl::StrFormat("wrap_x is between %g and %g", kLeastWrapping,
                        HasSlopes(job) ? kMostWrappingWithSlopes : kMostWrapping);
    return absl::FailedPreconditionError(
        HasSlopes(job)
            ? "the fit needs a p at which " + window
            : absl::StrFormat("the fit needs --slopes, or %d values of p at which %s, not %d",
                              kLeastPs, window, CountPs(data)));
  }
  ASSIGN_OR_RETURN(ThresholdFit found, FitFrom(kSmallestSize, job, data, range));
  while (found.drift > kLargestDrift && !range.min) {
    absl::StatusOr<ThresholdFit> later = FitFrom(1.2 * found.fit.x_min, job, data, range);
    if (!later.ok()) break;
    found = *std::move(later);
  }
  return found;
}

std::vector<LevelAtThreshold> LevelsAtThreshold(const JobSample& job, const ThresholdFit& found) {
  struct Pooled {
    double runs = 0;
    double weight = 0;
    double residuals = 0;
  };
  std::map<double, Pooled> by_size;
  const std::vector<Series> data = WrappingSeries(job);
  for (const FitPoint* point : PointsOf(data)) {
    if (point->is_slope || point->x < found.fit.x_min || point->x > found.fit.x_max) continue;
    Pooled& pooled = by_size[point->x];
    pooled.runs += RunsBehind(job, *point);
    pooled.weight += 1 / VarianceOf(*point);
    pooled.residuals +=
        (point->y - found.curve.Level(found.fit.values, point->p, point->x)) / VarianceOf(*point);
  }
  std::vector<LevelAtThreshold> levels;
  for (const auto& [size, pooled] : by_size) {
    const double fitted = found.curve.Level(found.fit.values, found.p_c(), size);
    const double wrapping = FromLogOdds(fitted + pooled.residuals / pooled.weight);
    levels.push_back({static_cast<uint32_t>(size), pooled.runs, wrapping,
                      wrapping * (1 - wrapping) / std::sqrt(pooled.weight), FromLogOdds(fitted)});
  }
  return levels;
}

}  // namespace percolab
