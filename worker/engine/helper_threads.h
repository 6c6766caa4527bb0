// Threads that do nothing but help a team, for as long as this lasts.
#ifndef WORKER_ENGINE_HELPER_THREADS_H_
#define WORKER_ENGINE_HELPER_THREADS_H_

#include <cstdint>
#include <system_error>
#include <thread>
#include <vector>

#include "worker/engine/team.h"

namespace percolab {

class HelperThreads {
 public:
  // Starts as many of `count` as the system allows.
  explicit HelperThreads(uint32_t count) {
    threads_.reserve(count);
    try {
      while (threads_.size() < count) threads_.emplace_back([this] { team_.HelpUntilCalled(0); });
    } catch (const std::system_error&) {
      // No record depends on their number.
    }
  }
  ~HelperThreads() { team_.Call(); }

  Team& team() { return team_; }
  size_t count() const { return threads_.size(); }

 private:
  Team team_;
  std::vector<std::jthread> threads_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_HELPER_THREADS_H_
