#include "client/analysis/report.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "client/analysis/literature.h"

namespace percolab {
namespace {

constexpr double kLargestRelativeError = 0.25;

// One sound fit in a hundred has a lower Fit::quality.
constexpr double kDoubtfulQuality = 0.01;

bool LacksRuns(const JobSample& job) {
  return std::ranges::any_of(job.ps, [](const PSample& sample) {
    return sample.sizes.empty() || !std::ranges::all_of(sample.sizes, HasEnoughRuns);
  });
}

// One note for each doubt, with all the quantities that share it.
std::vector<Remark> DoubtNotes(const std::vector<Estimate>& estimates) {
  std::vector<std::pair<std::string, std::string>> names_by_reason;
  for (const Estimate& estimate : estimates) {
    for (const Doubt& doubt : estimate.doubts) {
      const std::string name = estimate.quantity == Quantity::kLogSlope
                                   ? QuantityAt(estimate.quantity, estimate.p)
                                   : QuantityAt(estimate.quantity, std::nullopt);
      const auto same = std::ranges::find_if(
          names_by_reason, [&](const auto& entry) { return entry.first == doubt.reason; });
      if (same == names_by_reason.end()) {
        names_by_reason.emplace_back(doubt.reason, name);
      } else {
        same->second += ", " + name;
      }
    }
  }
  std::vector<Remark> notes;
  notes.reserve(names_by_reason.size());
  for (const auto& [reason, names] : names_by_reason) {
    notes.push_back({absl::StrFormat("Doubt %s: %s.", names, reason)});
  }
  return notes;
}

}  // namespace

bool IsNoise(double value, double error) {
  return !(error < kLargestRelativeError * std::abs(value));
}

absl::Status TooNoisy() {
  return absl::FailedPreconditionError("the fit is too noisy; it needs more runs or a wider range");
}

void Report::Add(Estimate estimate, const absl::StatusOr<RangedFit>& fit,
                 const Fallback& fallback) {
  if (!fit.ok() || IsNoise(fit->values[0], fit->errors[0])) {
    return Miss(QuantityAt(estimate.quantity, estimate.p), fit.ok() ? TooNoisy() : fit.status(),
                fallback);
  }
  estimate.value = fit->values[0];
  estimate.error = fit->errors[0];
  AddFitted(std::move(estimate), *fit);
}

void Report::AddFitted(Estimate estimate, const RangedFit& fit) {
  estimate.chi2_dof = fit.chi2_dof;
  estimate.fit_min = fit.x_min;
  estimate.fit_max = fit.x_max;
  if (fit.quality < kDoubtfulQuality) {
    estimate.doubts.push_back(
        {"poor fit", absl::StrFormat("the fit is poor (chi2/dof = %.3g) and should start on "
                                     "larger lattices",
                                     fit.chi2_dof)});
  } else if (fit.exposure > 1) {
    estimate.doubts.push_back(
        {"small lattices", absl::StrFormat("on lattices this small the corrections that the fit "
                                           "leaves out could move it by %.2g times its error",
                                           fit.exposure)});
  }
  if (job_.model.dim() >= kUpperCriticalDim) {
    estimate.doubts.push_back({"effective value",
                               "from six dimensions on the corrections to scaling fade too slowly "
                               "for any fit to remove them: the value holds for these sizes"});
  }
  AddAsItIs(std::move(estimate));
}

void Report::Miss(const std::string& what, const absl::Status& why, const Fallback& fallback) {
  Remark remark = {absl::StrFormat("No %s: %s.", what, why.message()), fallback.remedy, fallback.p};
  if (absl::IsOutOfRange(why)) {
    return Say({remark.text});
  }
  if (LacksRuns(job_)) {
    remark = {absl::StrFormat("No %s: not every p and L has runs in %d blocks, which an error bar "
                              "needs.",
                              what, kMinBlocks),
              Remedy::kMoreRuns};
  }
  (fallback.expected ? analysis_.notes : unexpected_).push_back(std::move(remark));
}

Analysis Report::Finish() && {
  std::ranges::stable_sort(analysis_.estimates, {}, &Estimate::quantity);
  if (analysis_.estimates.empty() && analysis_.notes.empty()) analysis_.notes = unexpected_;
  const std::vector<Remark> doubts = DoubtNotes(analysis_.estimates);
  analysis_.notes.insert(analysis_.notes.begin(), doubts.begin(), doubts.end());
  return std::move(analysis_);
}

}  // namespace percolab
