#include "server/scheduler/dispatcher.h"

#include <algorithm>
#include <tuple>

namespace percolab {
namespace {

// This much work, waiting at a worker, covers a report's trip to the disk and back.
constexpr double kRoundTripSeconds = 0.1;

// A job on which this many workers died in turn shares no worker, so that its neighbours are
// cleared.
constexpr size_t kKillsToSuspect = 2;

// A p keeps its turn for this many blocks while its leases are tiny. They then reach the store
// together, and share the update of their totals.
constexpr uint32_t kBlocksPerTurn = 32;

bool IsSuspect(const Job& job) { return job.deaths.workers.size() >= kKillsToSuspect; }

void Charge(Lease& lease, double seconds) {
  if (seconds <= lease.charged_seconds) return;
  lease.job->Charge(seconds - lease.charged_seconds);
  lease.charged_seconds = seconds;
}

// The threads that a worker's leases could use, with each spare copy taken as one.
uint32_t ThreadsWanted(const Worker& worker) {
  uint32_t threads = 0;
  for (const auto& [id, lease] : worker.leases)
    threads += lease.is_spare ? 1 : lease.useful_threads;
  return threads;
}

}  // namespace

Dispatcher::Dispatcher(Jobs& jobs, Fleet& fleet, double lease_seconds, double now)
    : fleet_(fleet), lengths_{lease_seconds, static_cast<double>(fleet.CountThreads())}, now_(now) {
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

void Dispatcher::Grant(Worker& worker, Lease lease) {
  const double target = lengths_.TargetSeconds(*lease.job);
  lease.first_size_index = lease.timed_sizes = lease.point().counted.At(lease.range.begin);
  lease.granted_time = now_;
  lease.expected_seconds = worker.SecondsFor(lease);
  lease.stream_seconds = target / 2;
  const double half = kThreadLoad / 2.0;
  lease.load = lease.is_spare || lease.is_trial || lease.expected_seconds > 3 * target
                   ? kThreadLoad
                   : static_cast<int>(
                         std::clamp(half * lease.expected_seconds / kRoundTripSeconds, 1.0, half));
  if (!lease.is_spare) Charge(lease, std::min(lease.expected_seconds, 3 * target));
  fleet_.Grant(worker, lease);
}

// Grants a replica of `job` of which the worker has a checkpoint, if one is free and fits now.
Dispatcher::Fit Dispatcher::OfferSaved(Worker& worker, Job& job) {
  for (const auto& [key, p_index, replica] : worker.CheckpointsOf(job)) {
    const Point& point = job.points[p_index];
    const uint64_t slot = SlotOf(replica);
    if (!job.Awaits(p_index, replica) || replica >= job.Goal(point) || point.held.At(slot) > 0)
      continue;
    const Fit fit = FitOf(worker, job, point, SecondsToStart(worker, point));
    if (fit == Fit::kNow)
      Grant(worker, {.job = &job, .p_index = p_index, .range = {slot, slot + 1}});
    if (fit != Fit::kNever) return fit;
  }
  return Fit::kNever;
}

// Grants one lease of `job` if one fits now. The values of p take turns.
Dispatcher::Fit Dispatcher::Offer(Worker& worker, Job& job) {
  if (const Fit fit = OfferSaved(worker, job); fit != Fit::kNever) return fit;
  for (size_t tried = 0; tried < job.points.size(); ++tried) {
    const auto p_index = static_cast<uint32_t>((job.next_point + tried) % job.points.size());
    Point& point = job.points[p_index];
    if (!point.maybe_free) continue;
    const double seconds = SecondsToStart(worker, point);
    const bool is_trial = !HasTimeFor(worker, seconds, now_) && MayTry(worker, point, now_);
    const Fit fit = FitOf(worker, job, point, is_trial ? 0 : seconds);
    std::optional<Range> range = fit == Fit::kNever ? std::nullopt : job.FindFree(point);
    if (!range) continue;
    if (fit != Fit::kNow) return fit;
    range->end = range->begin + lengths_.ChooseCount(worker, job, point, *range, now_);
    point.next_block = (point.next_block + 1) % kBlocks;
    const bool is_tiny = static_cast<double>(range->count()) * point.replica_seconds() <
                         lengths_.lease_seconds / (4 * kBlocksPerTurn);
    job.next_point = is_tiny && point.next_block % kBlocksPerTurn != 0 ? p_index : p_index + 1;
    Grant(worker, {.job = &job, .p_index = p_index, .range = *range, .is_trial = is_trial});
    return fit;
  }
  return Fit::kNever;
}

bool Dispatcher::GrantOne(Worker& worker) {
  std::sort(running_.begin(), running_.end(), [](const Job* a, const Job* b) {
    return std::tie(a->account->usage, b->account->newest_job, a->usage, b->id) <
           std::tie(b->account->usage, a->account->newest_job, b->usage, a->id);
  });
  for (auto job = running_.begin(); job != running_.end(); ++job) {
    const double usage = (*job)->usage;
    const double account_usage = (*job)->account->usage;
    const Fit fit = Offer(worker, **job);
    if (fit == Fit::kNever) continue;
    // It is this job's turn, so let the worker drain rather than fill it with others.
    if (fit == Fit::kAfterOtherJobs) return false;
    // Jobs that could not use their turn save up no credit.
    for (auto passed = running_.begin(); passed != job; ++passed) {
      if (!worker.Serves(**passed)) continue;
      if ((*passed)->account == (*job)->account) {
        (*passed)->usage = usage;
      } else {
        (*passed)->account->usage = account_usage;
      }
    }
    return true;
  }
  return false;
}

void Dispatcher::GrantFresh() {
  // Idle threads first. Their workers take turns, so that a few large replicas get a machine each.
  std::deque<Worker*> idle;
  for (auto& [stream, worker] : fleet_.workers) idle.push_back(&worker);
  for (; !idle.empty(); idle.pop_front()) {
    if (idle.front()->has_idle_thread() && GrantOne(*idle.front())) idle.push_back(idle.front());
  }
  // Then the leases that wait their turn.
  for (auto& [stream, worker] : fleet_.workers) {
    while (worker.load < kThreadLoad * static_cast<int>(worker.hello.threads())) {
      if (!GrantOne(worker)) break;
    }
  }
}

void Dispatcher::ChargeLongLeases() {
  for (auto& [stream, worker] : fleet_.workers) {
    for (auto& [id, lease] : worker.leases) {
      // A short lease may have spent its first moments waiting for a thread.
      const double waited = lease.load < kThreadLoad ? 3 * lengths_.TargetSeconds(*lease.job) : 0;
      if (!lease.is_spare) Charge(lease, now_ - lease.granted_time - waited);
      // After a trial that fails, there is none for as long again.
      if (lease.is_trial) lease.point().next_trial_time = now_ + (now_ - lease.granted_time);
    }
  }
}

bool Dispatcher::CouldDoFresh(const Worker& worker, uint64_t freed_bytes) const {
  for (Job* job : running_) {
    for (Point& point : job->points) {
      if (point.maybe_free && worker.Serves(*job) &&
          worker.leased_bytes - freed_bytes + point.bytes <= worker.memory_bytes &&
          HasTimeFor(worker, SecondsToStart(worker, point), now_) && job->FindFree(point)) {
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
      const bool copy_is_late =
          lease.is_spare && age > lengths_.lease_seconds + 3 * lease.expected_seconds;
      if (age > lengths_.lease_seconds && (holders == 1 || (holders == 2 && copy_is_late)) &&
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
           (ThreadsWanted(worker) >
                std::max<size_t>(worker.hello.threads(), worker.leases.size()) ||
            CouldDoFresh(worker, lease.point().bytes));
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
    while (!wanted.empty() && ThreadsWanted(worker) < worker.hello.threads() &&
           !CouldDoFresh(worker, 0)) {
      const auto lease = std::find_if(wanted.begin(), wanted.end(), suits);
      if (lease == wanted.end()) break;
      Grant(
          worker,
          {.job = lease->job, .p_index = lease->p_index, .range = lease->range, .is_spare = true});
      wanted.erase(lease);
    }
  }
}

}  // namespace percolab
