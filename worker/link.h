// A crew's connection to its server, through any number of breaks.
#ifndef WORKER_LINK_H_
#define WORKER_LINK_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "proto/access/access.h"
#include "worker/crew.h"

namespace percolab {

struct LinkOptions {
  // Asked before each stream, so that a new address or token needs no restart. NotFound means that
  // there is no server yet.
  std::function<absl::StatusOr<Access>()> find_access;
  // The Hello of each stream, but for its claims and checkpoints.
  std::function<v1::Hello()> make_hello;
  std::function<void(const std::string&)> log;
  std::string scratch;  // The crew's folder, if it has one.
};

// Runs until the crew has stopped and has handed in its work (OK), or trying again is pointless:
// InvalidArgument if the access file, its token or this worker's version is refused.
absl::Status KeepLinked(Crew& crew, const LinkOptions& options);

}  // namespace percolab

#endif  // WORKER_LINK_H_
