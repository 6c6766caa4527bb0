// The percolab-worker that `run` starts beside itself.
#ifndef CLIENT_CONNECTION_LOCAL_WORKER_H_
#define CLIENT_CONNECTION_LOCAL_WORKER_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/system/files.h"

namespace percolab {

// Use it from the main thread: the worker also stops when the thread that started it ends, which
// covers a command that is killed.
class LocalWorker {
 public:
  LocalWorker() = default;
  LocalWorker(const LocalWorker&) = delete;
  ~LocalWorker() { Stop(); }

  absl::Status Start(std::vector<std::string> flags);

  // 0 unless it was started and has not been seen to end.
  int pid() const { return pid_; }

  // An error, with the worker's own last words, if it has ended by itself.
  absl::Status CheckAlive();

  // Returns once it has handed in its work and gone.
  void Stop();

 private:
  int pid_ = 0;
  Descriptor log_;
};

}  // namespace percolab

#endif  // CLIENT_CONNECTION_LOCAL_WORKER_H_
