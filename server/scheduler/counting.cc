// The part of the scheduler that counts each (job, p, replica, L) exactly once.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "server/scheduler/scheduler.h"
#include "server/statistics/plausible.h"

namespace percolab {
namespace {

absl::StatusOr<std::vector<Sums>> DecodeReport(const Lease& lease, const v1::Report& report) {
  std::vector<Sums> all;
  if (report.sums().empty()) return all;
  if (report.replicas() < 1 || report.replicas() > lease.range.count()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "it has ", report.replicas(), " replicas, and its lease ", lease.range.count()));
  }
  if (report.first_size_index() < lease.first_size_index ||
      uint64_t{report.first_size_index()} + report.sums_size() > lease.job->size_count()) {
    return absl::InvalidArgumentError("it has sizes outside its lease");
  }
  for (const double seconds : {report.seconds(), report.processor_seconds(),
                               report.helper_seconds(), report.earlier_seconds()}) {
    if (seconds >= 0 && seconds < 1e9) continue;
    return absl::InvalidArgumentError(absl::StrCat("it took ", seconds, " seconds"));
  }
  const v1::JobSpec& spec = lease.job->spec;
  for (int i = 0; i < report.sums_size(); ++i) {
    const GridCell cell = {lease.job->model, spec.p(static_cast<int>(lease.p_index)),
                           spec.sizes(static_cast<int>(report.first_size_index()) + i)};
    ASSIGN_OR_RETURN(Sums sums, DecodePlausibleSums(cell, report.replicas(), report.sums(i)));
    if (sums.cross.empty() == spec.slopes()) {
      return absl::InvalidArgumentError(
          "it must have cross sums exactly if its lease asks for slopes");
    }
    all.push_back(std::move(sums));
  }
  return all;
}

// What its replicas have taken since their first size. Workers of release 1.0.0 go by the clock.
double ProcessorSeconds(const v1::Report& report) {
  if (!report.has_processor_seconds()) return report.seconds();
  return report.earlier_seconds() + report.processor_seconds();
}

// The part of that which the lease's own thread did, within the report's time by the clock.
double OwnShare(const v1::Report& report) {
  const double others = report.earlier_seconds() + report.helper_seconds();
  return others > 0 ? std::max(1 - others / ProcessorSeconds(report), 1e-6) : 1;
}

// For a report of which the sizes from index `first` to before `end` count.
void NoteCoreTime(Lease& lease, const v1::Report& report, uint32_t first, uint32_t end) {
  const double seconds = ProcessorSeconds(report);
  const bool has_just_resumed = report.earlier_seconds() > 0 && lease.core_seconds == 0;
  if (first > (has_just_resumed ? 0 : lease.timed_sizes)) {
    // The time up to there came in on an earlier stream or lease, or from another worker.
    lease.core_seconds = seconds * lease.job->GuessSeconds(lease.p_index, first) /
                         lease.job->GuessSeconds(lease.p_index, end);
  }
  lease.point().core_seconds += std::fdim(seconds, std::exchange(lease.core_seconds, seconds));
  lease.timed_sizes = end;
}

void NotePace(Worker& worker, Lease& lease, const v1::Report& report, uint32_t sizes_reached) {
  Point& point = lease.point();
  lease.reported_seconds = report.seconds();
  // The first sizes of a long replica say little, and a long report's first parts not all.
  const bool is_whole = sizes_reached == lease.job->size_count();
  const double guess = lease.job->GuessSeconds(lease.p_index, sizes_reached);
  // A checkpoint may lie far beyond the sizes that it holds.
  if (!is_whole && (report.replicas() > 1 || guess < 1 || report.earlier_seconds() > 0)) return;
  if (is_whole && lease.is_trial) {
    point.pace = Pace();
    point.next_trial_time = 0;
  }
  const auto replicas = static_cast<double>(report.replicas());
  const double usual = point.pace.is_known() ? replicas * guess * point.pace.seconds_per_unit()
                                             : ProcessorSeconds(report);
  const double share = OwnShare(report);
  if (share * usual > 0.01) worker.slowness.Note(share * usual, report.seconds());
  point.pace.Note(replicas * guess, ProcessorSeconds(report));
  worker.pace.Note(share * replicas * lease.job->Sites(sizes_reached), report.seconds());
}

// Notes replicas that are now counted at every size, and decides a checkpoint that they complete.
void FinishReplicas(Job& job, Point& point, const Sums& at_largest_size) {
  const uint64_t checkpoint = NextCheckpoint(point.runs_done);
  point.runs_done += at_largest_size.runs;
  job.ForgetSetbacks();
  if (!job.spec.has_until()) return;
  point.watched.Merge(at_largest_size.columns[*FindColumn(job.spec.until().column())]);
  if (point.runs_done != checkpoint) return;
  point.converged = IsPreciseEnough(point.watched, checkpoint, job.spec.until().relative_error());
  point.maybe_free = true;
}

}  // namespace

absl::Status Scheduler::TakeReport(Worker& worker, const v1::Report& report) {
  const uint64_t lease_id = report.lease_id();
  if (lease_id == 0 || lease_id > worker.last_lease_id) {
    return absl::InvalidArgumentError(absl::StrCat("lease ", lease_id, " was never granted"));
  }
  // A lease that is not there was revoked while the report was on its way.
  if (const auto found = worker.leases.find(lease_id); found != worker.leases.end()) {
    Lease& lease = found->second;
    Job& job = *lease.job;
    ASSIGN_OR_RETURN(std::vector<Sums> sums, DecodeReport(lease, report));
    job.NoteHeadStart(lease.p_index, lease.range.begin, report.earlier_seconds());
    if (!sums.empty()) Count(worker, lease, report, std::move(sums));
    if (report.outcome() == v1::Report::OUTCOME_OUT_OF_MEMORY) {
      worker.memory_bytes = std::min(worker.memory_bytes, worker.leased_bytes) / 4 * 3;
      log_.push_back(absl::StrCat("worker ", worker.Name(), " ran out of memory on job ", job.id,
                                  "; it is now taken to have ", FormatBytes(worker.memory_bytes)));
    }
    if (report.outcome() == v1::Report::OUTCOME_ENDED) NoteIfCutShort(worker, lease);
    if (report.outcome() != v1::Report::OUTCOME_CONTINUES) {
      fleet_.Release(worker, lease_id);
    } else if (lease.point().counted.Level(lease.range) == job.size_count()) {
      fleet_.Revoke(worker, lease_id);
    } else if (lease.is_claimed && !report.has_processor_seconds()) {
      // A worker of release 1.0.0 never ends a lease that an earlier server revoked.
      lease.doubt_time = clock_.Seconds() + options_.worker_timeout + 4 * worker.SecondsFor(lease);
    }
    if (job.IsComplete()) Enter(job, v1::JOB_STATE_FINISHED);
  }
  ++worker.reports;
  fleet_.MessageTo(worker);
  return absl::OkStatus();
}

void Scheduler::Count(Worker& worker, Lease& lease, const v1::Report& report,
                      std::vector<Sums> sums) {
  Job& job = *lease.job;
  Point& point = lease.point();
  const Range range = {lease.range.begin, lease.range.begin + report.replicas()};
  const uint32_t first = report.first_size_index();
  const uint32_t end = first + report.sums_size();
  const std::optional<uint32_t> level = point.counted.Level(range);
  if (!level || *level < first || *level >= end) return;

  sums.erase(sums.begin(), sums.begin() + (*level - first));
  point.counted.Add(range, static_cast<int>(sums.size()));
  if (end == job.size_count()) {
    FinishReplicas(job, point, sums.back());
    job.head_starts.erase({lease.p_index, range.begin});
    worker.runs_done += range.count();
  }
  changes_.additions.push_back({job.id, lease.p_index, range.block(), *level, std::move(sums)});
  NoteCoreTime(lease, report, *level, end);
  NotePace(worker, lease, report, end);

  if (point.held.Level(range) == 1) return;
  fleet_.RevokeIf([&](const Worker&, const Lease& other) {
    return &other != &lease && other.Overlaps(lease) && !other.CanStillCount();
  });
}

}  // namespace percolab
