// percolab-server from start to stop.
#ifndef SERVER_SERVE_H_
#define SERVER_SERVE_H_

#include <string>

#include "absl/status/status.h"
#include "proto/access/access.h"
#include "server/scheduler/scheduler.h"

namespace percolab {

struct ServeOptions {
  std::string dir;
  Address listen = {"127.0.0.1"};
  Address advertise = {"", 0};  // For the access files. What is left out follows `listen`.
  bool new_client_token = false;
  bool new_worker_token = false;
  // For percolab commands: it has throwaway credentials, closes standard error once it is ready,
  // and stops when no command uses the directory.
  bool is_private = false;
  SchedulerOptions scheduler;
};

// Serves until SIGTERM or SIGINT. Call it before any thread is started.
absl::Status Serve(const ServeOptions& options);

}  // namespace percolab

#endif  // SERVER_SERVE_H_
