// The figures of a job on a server.
#ifndef CLIENT_FIGURES_JOB_FIGURES_H_
#define CLIENT_FIGURES_JOB_FIGURES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "client/connection/connection.h"
#include "client/figures/figure.h"

namespace percolab {

struct JobFigures {
  FigureSource source;
  std::vector<Figure> figures;
};

// The figures at these entries of the job's p, after the one across all p.
absl::StatusOr<JobFigures> FetchFigures(Connection& connection, const v1::Job& job,
                                        const std::vector<int>& p_indices,
                                        const AnalysisOptions& options = {});

// The entry of the job's p that is nearest to `p`.
int NearestPIndex(const v1::JobSpec& spec, double p);

// The same for the model's threshold.
int CriticalPIndex(const v1::JobSpec& spec);

}  // namespace percolab

#endif  // CLIENT_FIGURES_JOB_FIGURES_H_
