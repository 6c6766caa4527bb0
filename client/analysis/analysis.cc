#include "client/analysis/analysis.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/analysis/exponents.h"
#include "client/analysis/threshold.h"

namespace percolab {
namespace {

// Off the threshold, ln smax moves by about (p - p_c) L^(1/nu) times a few, and its error is about
// 0.4 / sqrt(runs). A size counts as critical while the first stays below the second.
constexpr double kCriticalWindow = 0.2;

// An estimate with a larger relative error is noise, not a number.
constexpr double kLargestRelativeError = 0.25;
constexpr char kTooNoisy[] = "the fit is too noisy; it needs more runs or a wider range";

// One sound fit in a hundred has a lower Fit::quality.
constexpr double kDoubtfulQuality = 0.01;

// For each dimension, a job of minutes that is large enough for the fits.
constexpr std::array<const char*, kMaxDim - kMinDim + 1> kSuggestedGrid = {
    "--L 8:1024:log15 --runs 5000", "--L 8:128:log15 --runs 5000", "--L 4:40:log12 --runs 5000",
    "--L 4:20:log10 --runs 5000",   "--L 4:16:log8 --runs 1000",   "--L 4:16:log8 --runs 200"};

bool HasEnoughRuns(const SizeSample& size) { return EffectiveBlocks(size) >= kMinBlocks; }

bool IsNoise(const Fit& fit, int parameter) {
  return !(fit.errors[parameter] < kLargestRelativeError * std::abs(fit.values[parameter]));
}

class Analyst {
 public:
  Analyst(const JobSample& job, const AnalysisOptions& options)
      : job_(job),
        options_(options),
        literature_(LiteratureFor(job.model)),
        p_c_(options.critical_p.value_or(literature_.p_c.value)) {}

  Analysis Run() && {
    if (std::ranges::none_of(job_.ps, [](const PSample& sample) {
          return std::ranges::any_of(sample.sizes, HasEnoughRuns);
        })) {
      return {
          {},
          {absl::StrFormat(
              "No estimates: an error bar needs at least %d runs, in as many blocks. If the job is "
              "running, wait; if not, raise its total with `percolab extend JOB --runs 1000`.",
              kMinBlocks)}};
    }
    EstimateCriticalExponents();
    EstimateThreshold();
    EstimateLogSlopes();
    if (job_.model.dim() >= kUpperCriticalDim && !analysis_.estimates.empty()) {
      analysis_.notes.emplace_back(
          "In six and seven dimensions corrections to scaling fade too slowly for any fit to "
          "remove them: these are effective values for these sizes, with statistical errors only.");
    }
    return std::move(analysis_);
  }

 private:
  void EstimateCriticalExponents() {
    const PSample& nearest = *std::ranges::min_element(
        job_.ps, {}, [&](const PSample& sample) { return std::abs(sample.p - p_c_); });
    const auto usable_end = std::ranges::find_if(nearest.sizes, [&](const SizeSample& size) {
      return !HasEnoughRuns(size) || size.size > options_.sizes.max.value_or(size.size);
    });
    const auto critical_end =
        std::find_if(nearest.sizes.begin(), usable_end, [&](const SizeSample& size) {
          const double drift =
              std::abs(nearest.p - p_c_) * std::pow(size.size, literature_.inv_nu.value);
          return drift * std::sqrt(RunsOf(size)) > kCriticalWindow;
        });
    const std::span<const SizeSample> sizes(nearest.sizes.begin(), critical_end);
    const bool drifts = critical_end != usable_end;
    const std::string remedy = Suggestion("pc");
    absl::StatusOr<RangedFit> fractal =
        FitFractalDimension(sizes, literature_.size_correction, options_.sizes);
    if (drifts && !fractal.ok()) {
      Miss("D or tau", absl::StrFormat("no p is close enough to the threshold %.11g", p_c_),
           remedy);
      return;
    }
    if (drifts) {
      analysis_.notes.push_back(absl::StrFormat(
          "D and tau leave out L = %d and up, where p = %.11g is measurably off the threshold "
          "%.11g. If it is the threshold, say so with --critical.",
          critical_end->size, nearest.p, p_c_));
    }
    Report(Quantity::kFractalDimension, nearest.p, fractal, 0, literature_.fractal_dimension,
           remedy);
    Report(Quantity::kTau, nearest.p,
           sizes.empty()
               ? absl::FailedPreconditionError("no size in range has enough runs yet")
               : FitTau(sizes.back(), literature_.cluster_correction,
                        /*correction_is_exact=*/job_.model.dim() == 2, options_.cluster_sizes),
           0, literature_.tau, remedy);
  }

  void EstimateThreshold() {
    const absl::StatusOr<RangedFit> fit =
        FitThreshold(job_, literature_.wrap_correction, options_.sizes);
    const std::string remedy = Suggestion(ScanAroundThreshold());
    if (!fit.ok()) return Miss("p_c or inv_nu", fit.status().message(), remedy);
    // The error of p_c rests on the slope of the curves, and so on 1/nu.
    if (IsNoise(*fit, 1)) return Miss("p_c or inv_nu", kTooNoisy, remedy);
    Report(Quantity::kThreshold, std::nullopt, fit, 0, literature_.p_c, remedy);
    Report(Quantity::kInvNu, std::nullopt, fit, 1, literature_.inv_nu, remedy);
  }

  void EstimateLogSlopes() {
    const std::string remedy = Suggestion(absl::StrFormat("%.2g", 0.8 * p_c_));
    const std::string_view name = QuantityName(Quantity::kLogSlope);
    if (job_.ps.front().p >= p_c_) return Miss(name, "no p is below the threshold", remedy);
    int failures = 0;
    for (const PSample& sample : job_.ps) {
      if (sample.p >= p_c_) break;
      const absl::StatusOr<RangedFit> fit =
          FitLogSlope(sample.sizes, job_.model.dim(), options_.sizes);
      // A scan has many p just below the threshold: the first one's reason stands for all.
      if (fit.ok() || ++failures == 1)
        Report(Quantity::kLogSlope, sample.p, fit, 0, std::nullopt, remedy);
    }
  }

  void Report(Quantity quantity, std::optional<double> p, const absl::StatusOr<RangedFit>& fit,
              int parameter, std::optional<Published> literature, std::string_view remedy) {
    const std::string name = absl::StrCat(std::string(QuantityName(quantity)),
                                          p ? absl::StrFormat(" at p = %.11g", *p) : "");
    if (!fit.ok()) return Miss(name, fit.status().message(), remedy);
    if (IsNoise(*fit, parameter)) return Miss(name, kTooNoisy, remedy);
    if (fit->quality < kDoubtfulQuality) {
      analysis_.notes.push_back(absl::StrFormat(
          "Doubt %s: the fit is poor (chi2/dof = %.3g). Start it later, on larger lattices.", name,
          fit->chi2_dof));
    } else if (fit->exposure > 1) {
      analysis_.notes.push_back(absl::StrFormat(
          "Doubt %s: corrections that the fit leaves out could move it by %.2g times its error. "
          "Start it later, on larger lattices.",
          name, fit->exposure));
    }
    analysis_.estimates.push_back({quantity, p, fit->values[parameter], fit->errors[parameter],
                                   fit->chi2_dof, fit->x_min, fit->x_max, literature});
  }

  template <typename What, typename Why>
  void Miss(const What& what, const Why& why, std::string_view remedy) {
    analysis_.notes.push_back(absl::StrFormat("No %s: %s. Try `%s`.", what, why, remedy));
  }

  // Five round values of p, about as far apart as suits the suggested sizes.
  std::string ScanAroundThreshold() const {
    const double step = job_.model.dim() <= 3 ? 1e-3 : 5e-4;
    const double centre = std::round(p_c_ / step) * step;
    return absl::StrFormat("%g:%g:%g", centre - 2 * step, centre + 2 * step, step);
  }

  std::string Suggestion(std::string_view p) const {
    return absl::StrFormat("percolab run%s%s --p %s %s",
                           job_.model.dim() == 3 ? "" : absl::StrCat(" --dim ", job_.model.dim()),
                           job_.model.kind() == Kind::kSite ? "" : " --model bond", p,
                           kSuggestedGrid.at(job_.model.dim() - kMinDim));
  }

  const JobSample& job_;
  const AnalysisOptions& options_;
  const Literature literature_;
  const double p_c_;
  Analysis analysis_;
};

}  // namespace

std::string_view QuantityName(Quantity quantity) {
  constexpr std::array<std::string_view, 5> kNames = {"D", "tau", "p_c", "inv_nu",
                                                      "smax_log_slope"};
  return kNames.at(static_cast<int>(quantity));
}

const Estimate* Analysis::Find(Quantity quantity, std::optional<double> p) const {
  for (const Estimate& estimate : estimates) {
    if (estimate.quantity == quantity && estimate.p == p) return &estimate;
  }
  return nullptr;
}

Analysis Analyze(const JobSample& job, const AnalysisOptions& options) {
  return Analyst(job, options).Run();
}

}  // namespace percolab
