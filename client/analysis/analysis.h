// Everything that one job's data can say: the analysis's front door. Pure: no I/O.
#ifndef CLIENT_ANALYSIS_ANALYSIS_H_
#define CLIENT_ANALYSIS_ANALYSIS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/analysis/literature.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"

namespace percolab {

enum class Quantity { kFractalDimension, kTau, kThreshold, kInvNu, kLogSlope };

// "D", "tau", "p_c", "inv_nu" or "smax_log_slope".
std::string_view QuantityName(Quantity quantity);

struct AnalysisOptions {
  FitRange sizes;                    // L, for every fit
  FitRange cluster_sizes;            // s, for tau
  std::optional<double> critical_p;  // In place of the published threshold.
};

struct Estimate {
  Quantity quantity = Quantity::kFractalDimension;
  std::optional<double> p;  // None for p_c and 1/nu, which come from all p.
  double value = 0;
  double error = 0;
  double chi2_dof = 0;
  double fit_min = 0;  // s for tau, else L
  double fit_max = 0;
  std::optional<Published> literature;
};

struct Analysis {
  std::vector<Estimate> estimates;  // By quantity, then p.
  // Sentences for people: why a quantity is missing and what to run instead, and warnings.
  std::vector<std::string> notes;

  // Null if there is none.
  const Estimate* Find(Quantity quantity, std::optional<double> p = std::nullopt) const;
};

// Works on a running job's partial sums too. Each quantity gets an estimate or a note.
Analysis Analyze(const JobSample& job, const AnalysisOptions& options = {});

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_ANALYSIS_H_
