#include "client/figures/job_figures.h"

#include <algorithm>
#include <cmath>

#include "client/connection/job_sample.h"
#include "client/tables/job_tables.h"
#include "common/system/status_macros.h"
#include "proto/messages.h"

namespace percolab {

absl::StatusOr<JobFigures> FetchFigures(Connection& connection, const v1::Job& job,
                                        const std::vector<int>& p_indices,
                                        const AnalysisOptions& options) {
  const v1::JobSpec& spec = job.spec();
  v1::RowsRequest request = RowsOf(job);
  ASSIGN_OR_RETURN(const JobSample sample, FetchSample(connection, job));
  ASSIGN_OR_RETURN(const std::vector<v1::ResultRow> results, connection.GetResults(request));
  JobFigures made = {{sample.model, ResultsTable(results), Analyze(sample, options)}, {}};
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
  return NearestPIndex(spec, ModelOf(spec).Threshold().value_or(Published{0.5}).value);
}

}  // namespace percolab
