// Everything that a sample can say: the analysis's front door. Pure: no I/O.
#ifndef CLIENT_ANALYSIS_ANALYSIS_H_
#define CLIENT_ANALYSIS_ANALYSIS_H_

#include <optional>

#include "client/analysis/findings.h"
#include "client/analysis/range.h"
#include "client/analysis/sample.h"

namespace percolab {

struct AnalysisOptions {
  FitRange sizes;                    // L, for every fit
  FitRange cluster_sizes;            // s, for tau
  std::optional<double> critical_p;  // In place of the published or the job's own threshold.
};

// Works on a running job's partial sums too. Each quantity that the job seems meant for gets an
// estimate or a note.
Analysis Analyze(const JobSample& job, const AnalysisOptions& options = {});

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_ANALYSIS_H_
