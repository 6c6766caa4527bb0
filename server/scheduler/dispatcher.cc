#include "server/scheduler/dispatcher.h"

#include <algorithm>
#include <tuple>

namespace percolab {
namespace {

constexpr double kTimeMargin = 1.5;

// This much work, waiting at a worker, covers a report's trip to the disk and back.
constexpr double kRoundTripSeconds = 0.1;

// A job on which this many workers died in turn shares no worker, so that its neighbours are
// cleared.
constexpr size_t kKillsToSuspect = 2;

bool IsSuspect(const Job& job) { return job.killed.size() >= kKillsToSuspect; }

// The longest new lease, in seconds of the average worker, that would safely end within this
// worker's time limit.
double SecondsAvailable(const Worker& worker, double now) {
  if (std::isinf(worker.deadline)) return INFINITY;
  double seconds = (worker.deadline - now) / std::max(1.0, worker.slowness.seconds_per_unit());
  for (const auto& [id, lease] : worker.leases) {
    const bool is_ahead = !worker.has_idle_thread() && lease.load < kThreadLoad;
    if (is_ahead) seconds -= lease.expected_seconds / worker.hello.threads();
  }
  return seconds / kTimeMargin;
}

void Charge(Lease& lease, double seconds) {
  if (seconds <= lease.charged_seconds) return;
  lease.job->usage += (seconds - lease.charged_seconds) / lease.job->spec.share();
  lease.charged_seconds = seconds;
}

}  // namespace

bool HasTimeFor(const Worker& worker, double seconds, double now) {
  return seconds <= SecondsAvailable(worker, now);
}

Dispatcher::Dispatcher(Jobs& jobs, Fleet& fleet, double lease_seconds, double now)
    : fleet_(fleet),
      threads_(static_cast<double>(fleet.CountThreads())),
      lease_seconds_(lease_seconds),
      now_(now) {
  for (auto& [id, job] : jobs) {
    if (job.is_running()) running_.push_back(&job);
  }
}

Dispatcher::Fit Dispatcher::FitOf(const Worker& worker, const Job& job, const Point& point,
                                  double seconds) const {
  if (!worker.Serves(job) || !HasTimeFor(worker, seconds, now_)) return Fit::kNever;
  uint64_t own_bytes = 0;
  bool must_be_alone = false;
  for (const auto& [id, lease] : worker.leases) {
    if (lease.job == &job) {
      own_bytes += lease.point().bytes;
    } else if (IsSuspect(*lease.job) || IsSuspect(job)) {
      must_be_alone = true;
    }
  }
  if (own_bytes + point.bytes > worker.memory_bytes) return Fit::kNever;
  const bool has_room = worker.leased_bytes + point.bytes <= worker.memory_bytes;
  return has_room && !must_be_alone ? Fit::kNow : Fit::kAfterOtherJobs;
}

// The server's own work goes as threads times sizes, so leases lengthen with both.
double Dispatcher::TargetSeconds(const Job& job) const {
  return lease_seconds_ * std::clamp(threads_ * job.size_count() / 2000, 1.0, 10.0);
}

uint64_t Dispatcher::ChooseCount(const Worker& worker, const Job& job, const Point& point) const {
  double seconds_left = 0;
  for (const Point& each : job.points) {
    seconds_left += static_cast<double>(job.Goal(each) - each.runs_done) * each.replica_seconds();
  }
  // Short while the pace is a guess, and towards the end, so that all threads finish together.
  const double target = TargetSeconds(job);
  const double wanted = point.pace.is_known() ? seconds_left / (4 * threads_) : 0;
  const double seconds =
      std::min(std::clamp(wanted, target / 20, target), SecondsAvailable(worker, now_));
  return static_cast<uint64_t>(std::clamp(seconds / point.replica_seconds(), 1.0, 1e12));
}

void Dispatcher::Grant(Worker& worker, Lease lease) {
  const double target = TargetSeconds(*lease.job);
  lease.first_size_index = lease.point().counted.At(lease.range.begin);
  lease.granted_time = now_;
  lease.expected_seconds =
      static_cast<double>(lease.range.count()) * lease.point().replica_seconds();
  lease.stream_seconds = target / 2;
  const double half = kThreadLoad / 2.0;
  lease.load = lease.is_spare || lease.expected_seconds > 3 * target
                   ? kThreadLoad
                   : static_cast<int>(
                         std::clamp(half * lease.expected_seconds / kRoundTripSeconds, 1.0, half));
  lease.charged_seconds = lease.reported_seconds = 0;
  if (!lease.is_spare) Charge(lease, std::min(lease.expected_seconds, 3 * target));
  fleet_.Grant(worker, lease);
}

// Grants one lease of `job` if one fits now. The values of p take turns.
Dispatcher::Fit Dispatcher::Offer(Worker& worker, Job& job) {
  for (size_t tried = 0; tried < job.points.size(); ++tried) {
    const auto p_index = static_cast<uint32_t>((job.next_point + tried) % job.points.size());
    Point& point = job.points[p_index];
    if (!point.maybe_free) continue;
    const Fit fit = FitOf(worker, job, point, point.replica_seconds());
    std::optional<Range> range = fit == Fit::kNever ? std::nullopt : job.FindFree(point);
    if (!range) continue;
    if (fit != Fit::kNow) return fit;
    range->end = std::min(range->end, range->begin + ChooseCount(worker, job, point));
    point.next_block = (point.next_block + 1) % kBlocks;
    job.next_point = p_index + 1;
    Grant(worker, {.job = &job, .p_index = p_index, .range = *range});
    return fit;
  }
  return Fit::kNever;
}

bool Dispatcher::GrantOne(Worker& worker) {
  std::sort(running_.begin(), running_.end(), [](const Job* a, const Job* b) {
    return std::tie(a->usage, b->id) < std::tie(b->usage, a->id);
  });
  for (auto job = running_.begin(); job != running_.end(); ++job) {
    const double usage = (*job)->usage;
    const Fit fit = Offer(worker, **job);
    if (fit == Fit::kNever) continue;
    // It is this job's turn, so let the worker drain rather than fill it with others.
    if (fit == Fit::kAfterOtherJobs) return false;
    // Jobs that could not use their turn save up no credit.
    for (auto passed = running_.begin(); passed != job; ++passed) {
      if (worker.Serves(**passed)) (*passed)->usage = usage;
    }
    return true;
  }
  return false;
}

void Dispatcher::GrantFresh() {
  // Idle threads first, wherever they are; then the leases that wait their turn.
  for (const bool idle_only : {true, false}) {
    for (auto& [stream, worker] : fleet_.workers) {
      const int capacity = kThreadLoad * static_cast<int>(worker.hello.threads());
      while (idle_only ? worker.has_idle_thread() : worker.load < capacity) {
        if (!GrantOne(worker)) break;
      }
    }
  }
}

void Dispatcher::ChargeLongLeases() {
  for (auto& [stream, worker] : fleet_.workers) {
    for (auto& [id, lease] : worker.leases) {
      // A short lease may have spent its first moments waiting for a thread.
      const double waited = lease.load < kThreadLoad ? 3 * TargetSeconds(*lease.job) : 0;
      if (!lease.is_spare) Charge(lease, now_ - lease.granted_time - waited);
    }
  }
}

bool Dispatcher::CouldDoFresh(const Worker& worker, uint64_t freed_bytes) const {
  for (Job* job : running_) {
    for (Point& point : job->points) {
      if (point.maybe_free && worker.Serves(*job) &&
          worker.leased_bytes - freed_bytes + point.bytes <= worker.memory_bytes &&
          HasTimeFor(worker, point.replica_seconds(), now_) && job->FindFree(point)) {
        return true;
      }
    }
  }
  return false;
}

std::vector<Lease> Dispatcher::LeasesWorthCopying() const {
  std::vector<Lease> leases;
  for (const auto& [stream, worker] : fleet_.workers) {
    for (const auto& [id, lease] : worker.leases) {
      const double age = now_ - lease.granted_time;
      const uint32_t holders = lease.point().held.At(lease.range.begin);
      const bool copy_is_late = lease.is_spare && age > lease_seconds_ + 3 * lease.expected_seconds;
      if (age > lease_seconds_ && (holders == 1 || (holders == 2 && copy_is_late)) &&
          !IsSuspect(*lease.job) && lease.CanStillCount()) {
        leases.push_back(lease);
      }
    }
  }
  std::stable_sort(leases.begin(), leases.end(),
                   [](const Lease& a, const Lease& b) { return a.granted_time < b.granted_time; });
  return leases;
}

void Dispatcher::BalanceSpares() {
  fleet_.RevokeIf([&](const Worker& worker, const Lease& lease) {
    return lease.is_spare && lease.point().held.At(lease.range.begin) > 1 &&
           CouldDoFresh(worker, lease.point().bytes);
  });
  GrantFresh();
  std::vector<Lease> wanted = LeasesWorthCopying();
  for (auto& entry : fleet_.workers) {
    Worker& worker = entry.second;
    const auto suits = [&](const Lease& lease) {
      const auto overlaps = [&](const auto& own) { return own.second.Overlaps(lease); };
      const double seconds =
          static_cast<double>(lease.range.count()) * lease.point().replica_seconds();
      return std::none_of(worker.leases.begin(), worker.leases.end(), overlaps) &&
             FitOf(worker, *lease.job, lease.point(), seconds) == Fit::kNow;
    };
    while (worker.has_idle_thread() && !CouldDoFresh(worker, 0)) {
      const auto lease = std::find_if(wanted.begin(), wanted.end(), suits);
      if (lease == wanted.end()) break;
      lease->is_spare = true;
      Grant(worker, *lease);
      wanted.erase(lease);
    }
  }
}

}  // namespace percolab
