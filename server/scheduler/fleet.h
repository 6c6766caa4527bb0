// The connected workers and their leases. None of it is stored: after a restart, workers claim
// their leases again.
#ifndef SERVER_SCHEDULER_FLEET_H_
#define SERVER_SCHEDULER_FLEET_H_

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "absl/status/status.h"
#include "common/system/scratch.h"
#include "percolab/v1/worker_service.pb.h"
#include "proto/features.h"
#include "server/scheduler/job.h"

namespace percolab {

// Names one stream of a worker. A later stream has a higher number.
using StreamId = uint64_t;

// The load of a lease that fills a thread alone. Shorter leases weigh half or less, so that the
// next one is always waiting at the worker.
inline constexpr int kThreadLoad = 64;

// How far a long replica has come, as its worker tells between two reports.
class Growth {
 public:
  void Note(uint32_t percent, double now);

  double fraction() const { return last_.percent / 100.0; }
  // By the clock. 0 until enough has been seen.
  double ReplicasPerSecond() const;

 private:
  struct Mark {
    uint32_t percent = 0;
    double time = 0;
  };

  Mark first_;
  Mark last_;
};

struct Lease {
  Job* job = nullptr;
  uint32_t p_index = 0;
  Range range;
  uint32_t first_size_index = 0;
  int load = kThreadLoad;
  bool is_spare = false;    // A copy of another worker's lease.
  bool is_trial = false;    // Granted to test an estimate by which it is too long.
  bool is_claimed = false;  // Brought along from an earlier stream.
  double granted_time = 0;
  double expected_seconds = 0;  // By the clock, on its worker.
  double stream_seconds = 0;
  double charged_seconds = 0;    // Added to the job's usage so far.
  double reported_seconds = 0;   // By the clock.
  double core_seconds = 0;       // Added to the point's so far,
  uint32_t timed_sizes = 0;      // for this many sizes.
  double doubt_time = INFINITY;  // When to stop believing that the worker is at work on it.
  uint32_t threads = 1;          // These three are as in its worker's last Activity.
  uint32_t useful_threads = 1;
  Growth growth = {};

  Point& point() const { return job->points[p_index]; }
  CheckpointName checkpoint() const { return {job->key, p_index, range.first_replica()}; }
  // Sums cannot be split by replica, so a lease can count only while all its replicas are level.
  bool CanStillCount() const {
    return point().counted.Level(range).value_or(UINT32_MAX) < job->size_count();
  }
  bool Overlaps(const Lease& other) const {
    return &point() == &other.point() && range.Overlaps(other.range);
  }
};

struct Worker {
  StreamId stream = 0;
  v1::Hello hello;  // Without its claims, and with an empty list of checkpoints.
  uint64_t memory_bytes = 0;
  double joined_time = 0;
  double heard_time = 0;
  double deadline = INFINITY;
  uint64_t last_lease_id = 0;
  uint64_t reports = 0;
  uint64_t runs_done = 0;
  std::set<CheckpointName> checkpoints;  // Those that it last listed, of this server's jobs.
  Pace pace;                             // Its unit is one site.
  Pace slowness;  // Time by the clock. Its unit is one processor second of the average worker.

  std::map<uint64_t, Lease> leases;
  int load = 0;  // These two are sums over the leases.
  uint64_t leased_bytes = 0;

  bool has_idle_thread() const { return leases.size() < hello.threads(); }
  bool keeps_checkpoints() const { return hello.has_checkpoints(); }
  bool Wants(const Job& job) const { return hello.only_job() == 0 || hello.only_job() == job.id; }
  bool Serves(const Job& job) const {
    return Wants(job) && MissingFeature(job.spec, hello.features()) == nullptr;
  }
  double Slowness() const { return std::max(1.0, slowness.seconds_per_unit()); }
  double SecondsFor(const Lease& lease) const {
    return static_cast<double>(lease.range.count()) * lease.point().replica_seconds() * Slowness();
  }
  std::vector<CheckpointName> CheckpointsOf(const Job& job) const;
  std::string Name() const;
};

// What one stream is owed. It must not be sent before the changes made with it are stored.
struct Mail {
  std::vector<v1::ServerMessage> messages;
  std::optional<absl::Status> end;
};

using Outbox = std::map<StreamId, Mail>;

// Keeps the workers' leases, each point's `held` and the outbox in step.
class Fleet {
 public:
  std::map<StreamId, Worker> workers;
  Outbox outbox;

  // The next message to `worker`, which acknowledges all its reports.
  v1::ServerMessage& MessageTo(const Worker& worker);

  // Notes a lease that the worker has already.
  void Adopt(Worker& worker, uint64_t lease_id, const Lease& lease);
  // Notes a new lease, and sends it.
  void Grant(Worker& worker, const Lease& lease);
  // Forgets a lease that the worker is done with.
  void Release(Worker& worker, uint64_t lease_id);
  // Forgets a lease, and tells the worker to stop.
  void Revoke(Worker& worker, uint64_t lease_id);
  // Tells the worker to stop a lease that is not noted.
  void Disown(const Worker& worker, uint64_t lease_id);
  // Whether one of the last two was done lately, on any stream of this worker.
  bool WasRevoked(const Worker& worker, uint64_t lease_id) const;
  void RevokeIf(const std::function<bool(const Worker&, const Lease&)>& condition);

  // Tells the worker to remove a checkpoint, and to write it no more.
  void Discard(Worker& worker, const CheckpointName& name);

  // Revokes the leases that wait for a thread at the workers of `job`, so that it need not queue
  // behind them.
  void RecallWaitingLeases(const Job& job);

  // Forgets the stream's worker, if it has one, and ends the stream.
  void Dismiss(StreamId stream, const absl::Status& status);
  bool IsDismissed(StreamId stream) const {
    return outbox.contains(stream) && outbox.at(stream).end;
  }

  uint64_t CountThreads() const;

 private:
  using LeaseName = std::pair<uint64_t, uint64_t>;  // The ids of worker and lease.

  std::set<LeaseName> revoked_;
  std::deque<LeaseName> revoked_in_order_;
};

}  // namespace percolab

#endif  // SERVER_SCHEDULER_FLEET_H_
