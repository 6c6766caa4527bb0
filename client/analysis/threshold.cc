#include "client/analysis/threshold.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"

namespace percolab {
namespace {

// The window of wrap_x that is fitted. Outside it, the scaling function needs more terms.
constexpr double kLeastWrapping = 0.02;
constexpr double kMostWrapping = 0.92;

// With fewer replicas that wrap, or that do not, a point is too far from Gaussian.
constexpr double kMinEvents = 10;

// Log-odds make the S-shaped wrapping probability nearly a straight line in p.
double LogOdds(double probability) { return std::log(probability / (1 - probability)); }

// One series for each p that has a point in the window.
std::vector<Series> WrappingSeries(const JobSample& job) {
  const auto wrap_x = [&](const SampleBlock& block) { return block.wrap_axes / job.model.dim(); };
  std::vector<Series> data;
  for (const PSample& sample : job.ps) {
    Series series;
    for (const SizeSample& size : sample.sizes) {
      const double mean = MeanOf(size, wrap_x);
      const double least = kMinEvents / RunsOf(size);
      if (mean < std::max(kLeastWrapping, least) || mean > std::min(kMostWrapping, 1 - least)) {
        continue;
      }
      if (std::optional<FitPoint> point = Jackknife(size, wrap_x, LogOdds)) {
        point->p = sample.p;
        series.push_back(*point);
      }
    }
    if (!series.empty()) data.push_back(std::move(series));
  }
  return data;
}

// Units in which all parameters are of order 1.
struct ScalingUnits {
  double centre = 0;  // A p near the threshold.
  double width = 0;   // The change of p that raises the log-odds by about 1 at L = size.
  double size = 0;
};

// Nothing unless three p have points, and wrapping clearly grows with p.
std::optional<ScalingUnits> FindUnits(std::span<const Series> data) {
  std::vector<const Series*> filled;
  for (const Series& series : data) {
    if (!series.empty()) filled.push_back(&series);
  }
  if (filled.size() < 3) return std::nullopt;
  const double least_p = filled.front()->front().p;
  const double most_p = filled.back()->front().p;
  double log_size = 0;
  double points = 0;
  for (const Series* series : filled) {
    for (const FitPoint& point : *series) log_size += std::log(point.x);
    points += series->size();
  }
  const double size = std::exp(log_size / points);
  // Straight lines through one point, with slopes in proportion to L.
  const auto fan = [&](std::span<const double> a, const FitPoint& point) {
    return a[0] + (a[1] * (point.p - least_p) - a[2]) * point.x / size;
  };
  const std::optional<Fit> rough = FitCurve(data, fan, std::vector<Parameter>(3));
  if (!rough || rough->values[1] < 3 * rough->errors[1]) return std::nullopt;
  const double width = 1 / rough->values[1];
  return ScalingUnits{std::clamp(least_p + rough->values[2] * width, least_p, most_p), width, size};
}

// 1 + c[0] x + c[1] x^2 + ...
double OnePlusPowers(std::span<const double> c, double x) {
  double sum = 0;
  for (size_t k = c.size(); k-- > 0;) sum = (sum + c[k]) * x;
  return 1 + sum;
}

std::optional<Fit> FitScaling(std::span<const Series> data, double correction) {
  const std::optional<ScalingUnits> units = FindUnits(data);
  if (!units) return std::nullopt;
  enum {
    kShift,
    kInvNu,
    kLevel,
    kSlope,
    kLevelCorrection,
    kSlopeCorrection,
    kBend,
    kShape = kBend + 2
  };
  // The later terms are small, and a job with few p or L cannot tell them apart. Priors of their
  // natural size let them add to the errors all the same.
  const std::vector<Parameter> parameters = {
      {0},      {1},      {0},      {1},      {0},  // free
      {0, 5},                                       // kSlopeCorrection
      {0, 1},   {0, 1},                             // kBend
      {0, 0.5}, {0, 0.5}, {0, 0.5}, {0, 0.5},       // kShape
  };
  const auto curve = [&](std::span<const double> a, const FitPoint& point) {
    const double distance = point.p - (units->centre + a[kShift] * units->width);
    const double small = std::pow(point.x, -correction);
    const double u = a[kSlope] * distance / units->width *
                     OnePlusPowers(a.subspan(kBend, kShape - kBend), distance / units->centre) *
                     std::pow(point.x / units->size, a[kInvNu]) * (1 + a[kSlopeCorrection] * small);
    // Far from the threshold the log-odds are nearly straight again, so the shape levels off.
    return a[kLevel] + a[kLevelCorrection] * small +
           u * OnePlusPowers(a.subspan(kShape), std::tanh(u / 3));
  };
  std::optional<Fit> fit = FitCurve(data, curve, parameters);
  if (!fit) return std::nullopt;
  fit->values[kShift] = units->centre + fit->values[kShift] * units->width;
  fit->errors[kShift] *= units->width;
  return fit;
}

}  // namespace

absl::StatusOr<RangedFit> FitThreshold(const JobSample& job, double correction,
                                       const FitRange& range) {
  const std::vector<Series> data = WrappingSeries(job);
  if (data.size() < 3) {
    return absl::FailedPreconditionError(
        absl::StrFormat("the fit needs 3 values of p at which wrap_x is between %g and %g, and "
                        "this job has %d",
                        kLeastWrapping, kMostWrapping, data.size()));
  }
  // Of this form, the neglected term changes both the level and the slope of the curves.
  const RangeRule rule = {.variable = "L",
                          .usable = "sizes",
                          .floor = 4,
                          .min_points = 3,
                          .min_span = 2,
                          .sought = 2,
                          .neglected = [&](const FitPoint& point) {
                            return 4 * (2 + point.y) * std::pow(point.x, -correction - 1);
                          }};
  absl::StatusOr<RangedFit> fit =
      FitBestRange(data, rule, range, [&](auto within) { return FitScaling(within, correction); });
  if (fit.ok() && (fit->values[0] < job.ps.front().p || fit->values[0] > job.ps.back().p)) {
    return absl::FailedPreconditionError(
        absl::StrFormat("the wrapping curves cross %s this job's values of p",
                        fit->values[0] < job.ps.front().p ? "below" : "above"));
  }
  return fit;
}

}  // namespace percolab
