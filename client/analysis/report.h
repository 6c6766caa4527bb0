// Collects an analysis: turns each fit into an estimate with its doubts, or into a note.
#ifndef CLIENT_ANALYSIS_REPORT_H_
#define CLIENT_ANALYSIS_REPORT_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/analysis/findings.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"

namespace percolab {

// How to treat a quantity that is missing.
struct Fallback {
  bool expected =
      false;  // The job seems meant for it. Else it gets a note only if all are missing.
  Remedy remedy = Remedy::kNone;
  double p = 0;
};

// An estimate with a larger relative error is noise, not a number.
bool IsNoise(double value, double error);
absl::Status TooNoisy();

class Report {
 public:
  explicit Report(const JobSample& job) : job_(job) {}

  // Parameter 0 of the fit, or why there is none.
  void Add(Estimate estimate, const absl::StatusOr<RangedFit>& fit, const Fallback& fallback);
  // An estimate that has its value and error, and gets the rest from the fit.
  void AddFitted(Estimate estimate, const RangedFit& fit);
  void AddAsItIs(Estimate estimate) { analysis_.estimates.push_back(std::move(estimate)); }

  void Miss(const std::string& what, const absl::Status& why, const Fallback& fallback);
  void Say(Remark remark) { analysis_.notes.push_back(std::move(remark)); }

  Analysis Finish() &&;

 private:
  const JobSample& job_;
  Analysis analysis_;
  std::vector<Remark> unexpected_;
};

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_REPORT_H_
