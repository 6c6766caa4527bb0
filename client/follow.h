// Waiting for a job, as `run`, `watch` and `wait` do.
#ifndef CLIENT_FOLLOW_H_
#define CLIENT_FOLLOW_H_

#include <functional>
#include <string>

#include "client/connection.h"

namespace percolab {

struct FollowOptions {
  bool show_progress = false;
  std::string columns = "";  // Of the live table.
  // Called after each update. An error ends the wait.
  std::function<absl::Status(const v1::Job&)> check = nullptr;
};

// Returns the job as last seen, once it no longer runs or Interrupted() is true. If the server goes
// away, says so on standard error and waits for it to come back.
absl::StatusOr<v1::Job> FollowJob(Connection& connection, v1::Job job,
                                  const FollowOptions& options);

}  // namespace percolab

#endif  // CLIENT_FOLLOW_H_
