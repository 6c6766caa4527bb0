// Threads without a replica of their own, which help with the steps of those that have one.
#ifndef WORKER_ENGINE_TEAM_H_
#define WORKER_ENGINE_TEAM_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <list>
#include <mutex>
#include <vector>

namespace percolab {

// One team serves any number of engines. Helpers come and go between any two tasks. Thread-safe.
class Team {
 public:
  // `seat` differs between the threads that are at work on one batch.
  using Task = std::function<void(size_t index, uint32_t seat)>;

  struct Effort {
    uint32_t threads = 1;       // The most that were at work at once.
    double helper_seconds = 0;  // Of processor time.
  };

  // Runs the tasks 0 to count - 1, here and on helpers, with seats below `seats`. Returns when all
  // have ended, and then throws what one of them threw.
  Effort Share(size_t count, uint32_t seats, const Task& task);

  // A helper reads calls(), looks for work of its own, and if it has none, helps until Call.
  uint64_t calls() const;
  void HelpUntilCalled(uint64_t calls_seen);
  void Call();

 private:
  struct Batch {
    const Task& task;
    size_t count;
    std::vector<bool> seats;  // Which are taken.
    uint32_t at_work = 0;
    size_t next = 0;
    Effort effort = {};
    std::exception_ptr failure = nullptr;
  };

  void RunNext(Batch& batch, uint32_t seat, std::unique_lock<std::mutex>& lock);
  // The one with the fewest threads among those that could use another, or null.
  Batch* NeediestBatch() const;

  mutable std::mutex mutex_;
  std::condition_variable work_or_call_;
  std::condition_variable task_ended_;
  std::list<Batch*> batches_;
  uint64_t calls_ = 0;
};

// One engine's use of a team, which may be null.
class Teamwork {
 public:
  explicit Teamwork(Team* team) : team_(team) {}

  // For the batches that follow. With one seat they stay on this thread, at no cost.
  void SetSeats(uint32_t seats) { seats_ = team_ == nullptr ? 1 : seats; }
  uint32_t seats() const { return seats_; }

  template <typename Task>
  void ForEach(size_t count, const Task& task) {
    if (seats_ == 1) {
      for (size_t index = 0; index < count; ++index) task(index, 0);
      return;
    }
    const Team::Effort effort = team_->Share(count, seats_, std::cref(task));
    helper_seconds_ += effort.helper_seconds;
    if (effort.threads > most_threads_) most_threads_ = effort.threads;
  }

  double helper_seconds() const { return helper_seconds_; }
  // The most threads at once since the last call. Any thread may call it.
  uint32_t TakeThreadCount() { return most_threads_.exchange(1); }

 private:
  Team* team_;
  uint32_t seats_ = 1;
  double helper_seconds_ = 0;
  std::atomic<uint32_t> most_threads_ = 1;
};

// The processor time of the calling thread.
double ThreadSeconds();

}  // namespace percolab

#endif  // WORKER_ENGINE_TEAM_H_
