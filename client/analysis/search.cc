#include "client/analysis/search.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "common/physics/job_limits.h"
#include "common/system/status_macros.h"

namespace percolab {
namespace {

// The first lattices with slopes have at least so many sites.
constexpr uint64_t kPilotSites = 1000;
constexpr double kPilotRuns = 2048;
constexpr int kPilotsOfASize = 3;
// Without bearings by then, larger lattices would cost hours for nothing.
constexpr uint64_t kLargestPilot = uint64_t{1} << 25;

// Each stage divides the error by this. Then its p, the last estimate, is still near enough for the
// slopes to bridge the gap at no cost.
constexpr double kStageGain = 3;

// The last stage aims a little lower than it must, since the error is itself an estimate.
constexpr double kAim = 0.96;

// Far more than any search has needed: it only rules out an endless one.
constexpr size_t kMostRounds = 200;

// The steps of SplitMix64, so that neighbouring seeds share no round.
uint64_t SeedOfRound(uint64_t seed, uint64_t round) {
  if (round == 0) return seed;
  uint64_t bits = seed + round * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  // Short enough to read, and for any JSON parser.
  return (bits ^ (bits >> 31)) >> 16;
}

// Up, to two digits: the last bits of a fit then hardly ever change a round.
uint64_t RoundedRuns(double runs) {
  const double unit = std::pow(10, std::floor(std::log10(runs)) - 1);
  return static_cast<uint64_t>(std::min<double>(kMaxRuns, std::ceil(runs / unit) * unit));
}

// The estimate, as far as it can be trusted from `p`, and where slopes can be measured.
double NextP(const ThresholdFit& found, double p) {
  const double reach = kLongestReach / std::abs(found.SlopeAt(found.fit.x_max));
  const double lowest = std::max(p - reach, p / 2);
  const double highest = std::max(p, std::min(p + reach, 1 - reach / 10));
  const double next = std::clamp(found.p_c(), lowest, highest);
  return RoundedTo(std::min({found.error(), next / 4, (1 - next) / 4}) / 2, next);
}

}  // namespace

ThresholdSearch::ThresholdSearch(const Model& model, double precision, uint64_t seed,
                                 RoundRunner run)
    : model_(model),
      ladder_(model.net()),
      precision_(precision),
      seed_(seed),
      run_(std::move(run)),
      sample_{model, {}} {}

absl::Status ThresholdSearch::Run() {
  RETURN_IF_ERROR(CheckPercolates(model_, [this](const Round& round) { return RunRound(round); }));
  RETURN_IF_ERROR(FindBearings());
  return Refine();
}

absl::StatusOr<JobSample> ThresholdSearch::RunRound(Round round) {
  if (rounds_ == kMostRounds) {
    return absl::FailedPreconditionError(
        absl::StrFormat("the estimate has not settled in %d rounds", rounds_));
  }
  round.seed = SeedOfRound(seed_, rounds_++);
  return run_(round);
}

absl::Status ThresholdSearch::Measure(const Batch& batch) {
  ASSIGN_OR_RETURN(const JobSample more,
                   RunRound({{p_}, batch.sizes, RoundedRuns(batch.runs), /*slopes=*/true}));
  Merge(more, sample_);
  cost_ += CostOf(model_, batch);
  largest_size_ = std::max(largest_size_, batch.sizes.back());
  return absl::OkStatus();
}

absl::Status ThresholdSearch::CheckBelowOne(const ThresholdFit& found) const {
  const double margin = found.error() <= precision_ ? 0 : 4 * found.error();
  if (!model_.is_diluted() || found.p_c() - margin <= 1 || p_ < 0.9) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(absl::StrFormat(
      "there is no threshold: the wrapping curves would cross only at p = %.6g, so nothing "
      "percolates even at p = 1; raise %s",
      found.p_c(), DilutionFlag(model_.kind())));
}

// Newton's method from the scans' crossing, until one job has the threshold within its reach.
absl::Status ThresholdSearch::FindBearings() {
  Scanner scanner(model_, [this](const Round& round) { return RunRound(round); });
  uint32_t size = 2 * ladder_.first();
  while (model_.Sites(size) < kPilotSites) size *= 2;
  std::string why;
  do {
    if (size > model_.MaxSize()) break;
    ASSIGN_OR_RETURN(p_, scanner.CrossingAt(size));
    for (int pilot = 0; pilot < kPilotsOfASize; ++pilot) {
      RETURN_IF_ERROR(Measure({ladder_.Between(size / 8, size), kPilotRuns * (1 << pilot)}));
      const absl::StatusOr<ThresholdFit> fit = FitThreshold(sample_);
      why = fit.ok() ? "the estimate keeps moving" : absl::StrCat(fit.status().message());
      if (!fit.ok()) break;
      RETURN_IF_ERROR(CheckBelowOne(*fit));
      const double blur = fit->error() * std::abs(fit->SlopeAt(size));
      if (fit->reach < kLongestReach && blur < kLongestReach) {
        found_ = *fit;
        return absl::OkStatus();
      }
      if (blur < fit->reach) p_ = NextP(*fit, p_);
    }
    size *= 2;
  } while (model_.Sites(size) <= kLargestPilot);
  return absl::FailedPreconditionError(
      absl::StrFormat("found no threshold on lattices below L = %d, at most %d for this net: %s",
                      size, model_.MaxSize(), why));
}

absl::Status ThresholdSearch::Refine() {
  bool fits = true;
  while (!fits || found_->error() > precision_ || found_->reach > kLongestReach) {
    const uint32_t ceiling = std::min(2 * largest_size_, model_.MaxSize());
    const double goal = kAim * std::min(precision_, found_->error());
    const double target = std::max(goal, found_->error() / kStageGain);
    std::optional<std::vector<Batch>> stage = DesignBatches(model_, *found_, target, ceiling);
    if ((!fits || !stage) && largest_size_ == ladder_.Between(0, ceiling).back()) {
      return absl::OutOfRangeError(absl::StrFormat(
          "this precision is out of reach: it needs lattices larger than L = %d, the most for "
          "this net",
          model_.MaxSize()));
    }
    if (!fits || !stage) {
      // The small lattices do not follow the curve. Spend as much again on larger ones.
      const std::vector<uint32_t> sizes = ladder_.Between(ceiling / 2, ceiling);
      stage = {{sizes, std::max(kLeastRuns, cost_ / CostOf(model_, {sizes, 1}))}};
    }
    p_ = NextP(*found_, p_);
    if (target > goal) {
      outlook_ =
          DesignBatches(model_, *found_, goal, model_.MaxSize()).value_or(std::vector<Batch>());
    }
    for (auto batch = stage->begin(); batch != stage->end(); ++batch) {
      if (target == goal) outlook_.assign(batch, stage->end());
      RETURN_IF_ERROR(Measure(*batch));
    }
    const absl::StatusOr<ThresholdFit> fit = FitThreshold(sample_);
    fits = fit.ok();
    if (!fits) continue;
    RETURN_IF_ERROR(CheckBelowOne(*fit));
    if (fit->error() == found_->error()) {
      return absl::OutOfRangeError(absl::StrFormat(
          "the last rounds added nothing, since at p = %g nearly all lattices wrap, or nearly "
          "none: give the net as a single copy, in a cell whose sides are of about equal length",
          p_));
    }
    found_ = *fit;
  }
  return absl::OkStatus();
}

}  // namespace percolab
