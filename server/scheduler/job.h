// A job as the server holds it, and the changes to jobs that wait to be stored.
#ifndef SERVER_SCHEDULER_JOB_H_
#define SERVER_SCHEDULER_JOB_H_

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/physics/lattice.h"
#include "common/physics/sums.h"
#include "percolab/v1/job.pb.h"
#include "server/scheduler/replica_counts.h"

namespace percolab {

// The seconds that a unit of work has lately taken.
class Pace {
 public:
  void Note(double work, double seconds);
  bool is_known() const { return work_ > 0; }
  double seconds_per_unit() const { return is_known() ? seconds_ / work_ : 1; }
  // The least there has ever been, counting the 1 that it starts with.
  double least_seconds_per_unit() const { return least_; }

 private:
  double least_ = 1;
  double work_ = 0;
  double seconds_ = 0;
};

// One p of a job.
struct Point {
  // Stored.
  ReplicaCounts counted;  // How many of each replica's sizes, from the smallest, are in the sums.
  bool converged = false;
  double core_seconds = 0;
  Moments watched;  // The `until` column at the largest size.

  // Derived by Job::Prepare, or lost in a restart.
  uint64_t runs_done = 0;
  uint64_t bytes = 0;
  double guessed_seconds = 0;
  Pace pace;  // Processor time. Its unit is one guessed second.
  double next_trial_time = 0;
  ReplicaCounts held;  // How many leases cover each replica.
  uint32_t next_block = 0;
  bool maybe_free = true;  // False if Job::FindFree is known to find nothing.

  double replica_seconds() const { return guessed_seconds * pace.seconds_per_unit(); }
};

// The workers that a job has lost in turn, since a replica last ended or went on from a later
// checkpoint than before.
struct Setbacks {
  // Workers that go together, as in a power cut, count once: only a later lease counts again.
  void Note(uint64_t worker_id, double granted_time, double now);

  std::vector<uint64_t> workers;
  double last_time = -1;
};

// What has a fair share of the workers: all the jobs of a named user, or any other job by itself.
struct Account {
  double usage = 0;  // Thread-seconds over its share. The lowest is served first.
  uint64_t newest_job = 0;
};

struct Job {
  // Stored.
  uint64_t id = 0;
  uint64_t key = 0;
  uint32_t engine_version = kEngineVersion;
  v1::JobSpec spec;
  v1::JobState state = v1::JOB_STATE_RUNNING;
  std::string pause_reason;
  int64_t submitted = 0;
  int64_t ended = 0;
  std::vector<Point> points;

  // Derived by Prepare, or lost in a restart.
  Model model;
  uint32_t next_point = 0;
  std::shared_ptr<Account> account;  // Set by the scheduler.
  double usage = 0;  // Thread-seconds over `share`, which orders the jobs of one account.
  Setbacks deaths;
  Setbacks restarts;  // Workers that left, in any way, in the middle of a long replica.
  std::map<std::pair<uint32_t, uint64_t>, double> head_starts;  // By p and slot: the longest yet.

  // Call once the stored fields are set.
  void Prepare();

  uint32_t size_count() const { return spec.sizes_size(); }
  bool is_running() const { return state == v1::JOB_STATE_RUNNING; }
  bool IsComplete() const;
  // Adds thread-seconds, or takes them back, here and in its account.
  void Charge(double seconds);
  void ForgetSetbacks();
  // A replica goes on from a checkpoint that holds so many seconds of work.
  void NoteHeadStart(uint32_t p_index, uint64_t slot, double seconds);

  // Only the first Goal() replicas may be leased or counted: all of them, or those up to the next
  // checkpoint of `until`.
  uint64_t Goal(const Point& point) const;

  // Whether a checkpoint of this replica may yet be of use.
  bool Awaits(uint32_t p_index, uint64_t replica) const;

  // The sites in a replica that has grown through its first `sizes` sizes.
  double Sites(uint32_t sizes) const;

  // The cost model's seconds for the same.
  double GuessSeconds(uint32_t p_index, uint32_t sizes) const;

  // Unfinished replicas that nobody holds, all counted equally far. Blocks take turns, so that they
  // fill evenly.
  std::optional<Range> FindFree(Point& point) const;
};

using Jobs = std::map<uint64_t, Job>;

// The first checkpoint of `until` above `runs`. Finished jobs depend on this series: never change
// it.
uint64_t NextCheckpoint(uint64_t runs);

// Newly counted replicas of one block, at consecutive sizes.
struct Addition {
  uint64_t job_id;
  uint32_t p_index;
  uint32_t block;
  uint32_t first_size_index;
  std::vector<Sums> sums;
};

// These must be stored together or not at all. The point of each addition has changed too.
struct Changes {
  std::set<uint64_t> jobs;  // New, edited or deleted.
  std::vector<Addition> additions;

  bool empty() const { return jobs.empty() && additions.empty(); }
};

}  // namespace percolab

#endif  // SERVER_SCHEDULER_JOB_H_
