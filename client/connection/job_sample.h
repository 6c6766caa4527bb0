// Fetches jobs' blocks, as the fits want them.
#ifndef CLIENT_CONNECTION_JOB_SAMPLE_H_
#define CLIENT_CONNECTION_JOB_SAMPLE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "client/analysis/sample.h"
#include "client/connection/connection.h"

namespace percolab {

// Requires at least one job, and that all have the same model.
absl::StatusOr<JobSample> FetchSample(Connection& connection, const std::vector<v1::Job>& jobs);

}  // namespace percolab

#endif  // CLIENT_CONNECTION_JOB_SAMPLE_H_
