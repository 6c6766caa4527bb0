// The analysis of a job on a server, and its table.
#ifndef CLIENT_ANALYSIS_JOB_ANALYSIS_H_
#define CLIENT_ANALYSIS_JOB_ANALYSIS_H_

#include "absl/status/statusor.h"
#include "client/analysis/analysis.h"
#include "client/connection.h"
#include "client/table.h"

namespace percolab {

absl::StatusOr<Analysis> AnalyzeJob(Connection& connection, const v1::Job& job,
                                    const AnalysisOptions& options = {});

// The public columns; for people, the published value too.
Table EstimatesTable(const Analysis& analysis, TableFormat format);

}  // namespace percolab

#endif  // CLIENT_ANALYSIS_JOB_ANALYSIS_H_
