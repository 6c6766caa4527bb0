// The part of the scheduler that follows checkpoints, and the threads that share a replica.
#include <algorithm>

#include "proto/checkpoint_names.h"
#include "server/scheduler/scheduler.h"

namespace percolab {

void Growth::Note(uint32_t percent, double now) {
  if (percent <= last_.percent) return;
  last_ = {percent, now};
  // The first mark may include a checkpoint's head start.
  if (first_.percent == 0) first_ = last_;
}

double Growth::ReplicasPerSecond() const {
  constexpr uint32_t kFewestPercent = 3;  // Each mark is rounded down.
  if (last_.percent < first_.percent + kFewestPercent || last_.time <= first_.time) return 0;
  return (last_.percent - first_.percent) / 100.0 / (last_.time - first_.time);
}

bool Scheduler::IsObsolete(const CheckpointName& name) const {
  const auto id = job_ids_.find(name.job_key);
  if (id == job_ids_.end()) return false;
  const auto job = jobs_.find(id->second);
  return job == jobs_.end() || !job->second.Awaits(name.p_index, name.replica);
}

void Scheduler::TakeCheckpoints(Worker& worker, const v1::CheckpointList& list) {
  worker.checkpoints.clear();
  for (const v1::Checkpoint& file : list.files()) {
    const CheckpointName name = FromMessage(file);
    if (IsObsolete(name)) {
      fleet_.Discard(worker, name);
    } else if (job_ids_.contains(name.job_key)) {
      worker.checkpoints.insert(name);
    }
  }
}

void Scheduler::DiscardCheckpoints(const Job& job) {
  for (auto& [stream, worker] : fleet_.workers) {
    for (const CheckpointName& name : worker.CheckpointsOf(job)) fleet_.Discard(worker, name);
  }
}

void Scheduler::TakeActivity(Worker& worker, const v1::Activity& activity) {
  const auto found = worker.leases.find(activity.lease_id());
  if (found == worker.leases.end()) return;
  Lease& lease = found->second;
  lease.threads = std::clamp(activity.threads(), 1U, worker.hello.threads());
  lease.useful_threads = std::clamp(activity.useful_threads(), 1U, worker.hello.threads());
  lease.growth.Note(std::min(activity.percent_grown(), 99U), clock_.Seconds());
  lease.job->NoteHeadStart(lease.p_index, lease.range.begin, activity.earlier_seconds());
}

// For a lease that ends by its worker's leaving.
void Scheduler::NoteIfCutShort(const Worker& worker, const Lease& lease) {
  const double now = clock_.Seconds();
  if (lease.range.count() == 1 && !lease.is_spare && lease.CanStillCount() &&
      now - lease.granted_time > options_.lease_seconds / 2) {
    lease.job->restarts.Note(worker.hello.worker_id(), lease.granted_time, now);
  }
}

}  // namespace percolab
