// The server's decisions, as pure logic: no threads, no I/O, and a clock that is handed in.
//
// Events go in; changes to store and mail for workers come out. The caller must store the changes
// before it sends the mail or shows any job. If it cannot, it must drop this scheduler with all
// its streams, and start another from what is stored.
#ifndef SERVER_SCHEDULER_SCHEDULER_H_
#define SERVER_SCHEDULER_SCHEDULER_H_

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/scheduler/fleet.h"
#include "server/scheduler/job.h"

namespace percolab {

class Clock {
 public:
  virtual ~Clock() = default;
  virtual double Seconds() const = 0;  // Never negative, and never steps back.
  virtual int64_t UnixSeconds() const = 0;
};

struct SchedulerOptions {
  double lease_seconds = 1;    // What a lease aims to take, in a small fleet.
  double worker_timeout = 20;  // The silence after which a worker loses its leases.

  double heartbeat_seconds() const { return std::min(worker_timeout / 4, 5.0); }
};

// A job is paused when this many workers die on it in turn, with no progress in between.
inline constexpr size_t kKillsToPause = 5;

class Scheduler {
 public:
  // `jobs` need their stored fields only. `clock` must outlive the scheduler.
  Scheduler(const SchedulerOptions& options, const Clock& clock, Jobs jobs);

  // Users' requests. `spec` must come from CheckJob and have a seed; `id` must be new there, and
  // known elsewhere.
  absl::Status Submit(uint64_t id, uint64_t key, const v1::JobSpec& spec);
  absl::Status SetState(uint64_t id, v1::JobState state);  // Running, paused or cancelled.
  absl::Status Extend(uint64_t id, uint64_t runs);
  void Delete(uint64_t id);

  // Workers' events. Takes any message. Once you have taken the mail that ends a stream, pass no
  // more of that stream.
  void Receive(StreamId stream, const v1::WorkerMessage& message);
  void StreamBroke(StreamId stream);
  // Ends a stream, which counts as no crash.
  void Dismiss(StreamId stream, const absl::Status& status);

  // Call after each batch of events: hands out leases.
  void Dispatch();
  // Call a few times a second: times out workers, and copies the last leases to idle ones.
  void Tick();

  Changes TakeChanges() { return std::exchange(changes_, {}); }
  Outbox TakeOutbox() { return std::exchange(fleet_.outbox, {}); }
  std::vector<std::string> TakeLog() { return std::exchange(log_, {}); }

  // Whether the replica is counted, or its job has ended or was deleted while this scheduler ran.
  bool IsObsolete(const CheckpointName& name) const;

  const Jobs& jobs() const { return jobs_; }
  const Fleet& fleet() const { return fleet_; }

 private:
  void Enter(Job& job, v1::JobState state, const std::string& reason = "");
  void Enlist(Job& job);
  void Withdraw(const Job& job);
  void BlameJobs(const Worker& worker);

  // In admission.cc.
  absl::Status Join(StreamId stream, const v1::Hello& hello);
  std::optional<Lease> CheckClaim(const v1::Claim& claim);

  // In large_replicas.cc.
  void TakeCheckpoints(Worker& worker, const v1::CheckpointList& list);
  void DiscardCheckpoints(const Job& job);
  void TakeActivity(Worker& worker, const v1::Activity& activity);
  void NoteIfCutShort(const Worker& worker, const Lease& lease);

  // In counting.cc.
  absl::Status TakeReport(Worker& worker, const v1::Report& report);
  void Count(Worker& worker, Lease& lease, const v1::Report& report, std::vector<Sums> sums);

  const SchedulerOptions options_;
  const Clock& clock_;
  Jobs jobs_;
  std::map<uint64_t, uint64_t> job_ids_;                      // By key, deleted ones too.
  std::map<std::string, std::shared_ptr<Account>> accounts_;  // By access name, in lower case.
  Fleet fleet_;
  Changes changes_;
  std::vector<std::string> log_;
};

}  // namespace percolab

#endif  // SERVER_SCHEDULER_SCHEDULER_H_
