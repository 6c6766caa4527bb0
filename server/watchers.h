// Feeds every WatchJob stream from one thread.
#ifndef SERVER_WATCHERS_H_
#define SERVER_WATCHERS_H_

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/coordinator.h"

namespace percolab {

// Thread-safe.
class Watchers {
 public:
  // The watch lasts until `outlet` is gone, or Serve ends it. `user` is as for the coordinator.
  void Add(const v1::WatchJobRequest& request, std::weak_ptr<Outlet<v1::JobUpdate>> outlet,
           const std::string& user = "");

  // Says that some job's state may have changed.
  void Wake();

  // Runs until Stop, and then ends the streams.
  void Serve(Coordinator& coordinator, const std::string& database_path);
  void Stop();

 private:
  using Time = std::chrono::steady_clock::time_point;

  struct Watch {
    v1::WatchJobRequest request;
    std::weak_ptr<Outlet<v1::JobUpdate>> outlet;
    std::string user;
    Time due = {};
    v1::JobState state_sent = v1::JOB_STATE_UNSPECIFIED;
  };

  // Sends an update if one is due. Returns whether the watch goes on.
  static bool Feed(Watch& watch, const absl::StatusOr<v1::Job>& job,
                   const std::string& database_path);

  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<Watch> added_;
  bool woken_ = false;
  bool stopping_ = false;
};

}  // namespace percolab

#endif  // SERVER_WATCHERS_H_
