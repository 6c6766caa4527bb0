// The server's listening sockets. gRPC's own take connections until no descriptor is left, and then
// stop for good.
//
// Descriptors go first to the database, then to clients, and what remains to workers. A worker
// without room is told so and comes back later; other connections wait in the kernel's queue.
#ifndef SERVER_RPC_LISTENER_H_
#define SERVER_RPC_LISTENER_H_

#include <functional>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "common/system/files.h"
#include "proto/access/access.h"

namespace percolab {

// Unavailable, in words for the worker's log, if one that has connected may not stay. Thread-safe.
absl::Status CheckRoomForWorker();

class Listener {
 public:
  Listener() = default;
  Listener(const Listener&) = delete;
  ~Listener() { Stop(); }

  // Binds every address of the host, and returns the port. A peer that acknowledges nothing is
  // dropped after `patience_milliseconds`. After a failure it may be tried again.
  absl::StatusOr<uint16_t> Bind(const Address& address, int patience_milliseconds);

  // Calls `take` on another thread with each new connection, which it must close.
  void Start(std::function<void(int)> take);
  void Stop();

 private:
  void Accept(const std::function<void(int)>& take, const std::stop_token& stop);

  std::vector<Descriptor> sockets_;
  std::jthread thread_;
};

}  // namespace percolab

#endif  // SERVER_RPC_LISTENER_H_
