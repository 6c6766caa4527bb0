#include "client/figures/job_figures.h"

#include <algorithm>
#include <cmath>

#include "client/analysis/job_analysis.h"
#include "client/job_tables.h"
#include "proto/messages.h"
#include "proto/status_macros.h"

namespace percolab {

absl::StatusOr<JobFigures> FetchFigures(Connection& connection, const v1::Job& job,
                                        const std::vector<int>& p_indices,
                                        const AnalysisOptions& options) {
  const v1::JobSpec& spec = job.spec();
  v1::RowsRequest request = RowsOf(job);
  ASSIGN_OR_RETURN(Analysis analysis, AnalyzeJob(connection, job, options));
  ASSIGN_OR_RETURN(const std::vector<v1::ResultRow> results, connection.GetResults(request));
  JobFigures made = {{FromMessage(spec.model()), static_cast<int>(spec.dim()),
                      ResultsTable(results), std::move(analysis)},
                     {}};
  if (auto wrapping = WrappingFigure(made.source)) made.figures.push_back(*std::move(wrapping));
  for (int index : p_indices) {
    request.set_p_index(index);
    ASSIGN_OR_RETURN(const std::vector<v1::SizesRow> sizes, connection.GetSizes(request));
    std::ranges::move(FiguresAt(made.source, spec.p(index), SizesTable(sizes)),
                      std::back_inserter(made.figures));
  }
  return made;
}

int NearestPIndex(const v1::JobSpec& spec, double p) {
  return std::min_element(spec.p().begin(), spec.p().end(),
                          [&](double a, double b) { return std::abs(a - p) < std::abs(b - p); }) -
         spec.p().begin();
}

int CriticalPIndex(const v1::JobSpec& spec) {
  return NearestPIndex(spec, CriticalP(FromMessage(spec.model()), spec.dim()));
}

}  // namespace percolab
