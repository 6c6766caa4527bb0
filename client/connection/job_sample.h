// Fetches a job's blocks, as the fits want them.
#ifndef CLIENT_CONNECTION_JOB_SAMPLE_H_
#define CLIENT_CONNECTION_JOB_SAMPLE_H_

#include "absl/status/statusor.h"
#include "client/analysis/sample.h"
#include "client/connection/connection.h"

namespace percolab {

absl::StatusOr<JobSample> FetchSample(Connection& connection, const v1::Job& job);

}  // namespace percolab

#endif  // CLIENT_CONNECTION_JOB_SAMPLE_H_
