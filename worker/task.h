// A lease in a worker's hands: one thread runs it, and others may ask about it or stop it.
#ifndef WORKER_TASK_H_
#define WORKER_TASK_H_

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <optional>

#include "percolab/v1/worker_service.pb.h"
#include "worker/checkpoints/keeper.h"
#include "worker/engine/engine.h"

namespace percolab {

class Task {
 public:
  explicit Task(v1::Lease lease) : lease_(std::move(lease)) {}

  const v1::Lease& lease() const { return lease_; }

  // As RunLease. A lease of one replica keeps checkpoints, if `scratch` has a folder.
  void Run(Engine& engine, const ScratchOptions& scratch, const NoteSink& note,
           const std::function<void(v1::Report)>& report);
  // For the thread that runs it.
  bool has_met_checkpoint() const { return keeper_ && keeper_->has_met_file(); }

  void Stop() { stop_ = true; }
  // No more is saved if this is the task's checkpoint.
  void GiveUp(const CheckpointName& obsolete);

  // Nothing unless it runs, and can use helpers, has a head start or has taken a while.
  std::optional<v1::Activity> Activity();

 private:
  const v1::Lease lease_;
  std::atomic<bool> stop_ = false;

  std::mutex mutex_;
  std::optional<CheckpointKeeper> keeper_;
  Engine* engine_ = nullptr;  // While it runs.
  std::chrono::steady_clock::time_point start_time_;
  uint32_t useful_threads_ = 1;
  uint32_t threads_ = 1;
  std::chrono::steady_clock::time_point counted_time_;
};

}  // namespace percolab

#endif  // WORKER_TASK_H_
