// Who computes what next: fair share, and what fits a worker. No result depends on these choices.
#ifndef SERVER_SCHEDULER_DISPATCHER_H_
#define SERVER_SCHEDULER_DISPATCHER_H_

#include <optional>
#include <vector>

#include "server/scheduler/fleet.h"
#include "server/scheduler/job.h"
#include "server/scheduler/lease_length.h"

namespace percolab {

// One round of decisions, at one moment.
class Dispatcher {
 public:
  Dispatcher(Jobs& jobs, Fleet& fleet, double lease_seconds, double now);

  // Leases replicas that nobody holds, until every worker has enough or none fit.
  void GrantFresh();

  // Charges jobs for the time that their long leases have run.
  void ChargeLongLeases();

  // Copies the oldest leases to idle workers, so that a slow machine cannot hold up the end of a
  // job, and takes copies back from workers that could do fresh work, or help their own, instead.
  void BalanceSpares();

 private:
  enum class Fit { kNever, kAfterOtherJobs, kNow };

  Fit FitOf(const Worker& worker, const Job& job, const Point& point, double seconds) const;
  Fit OfferSaved(Worker& worker, Job& job);
  Fit Offer(Worker& worker, Job& job);
  bool GrantOne(Worker& worker);
  void Grant(Worker& worker, Lease lease);
  bool CouldDoFresh(const Worker& worker, uint64_t freed_bytes) const;
  std::vector<Lease> LeasesWorthCopying() const;

  std::vector<Job*> running_;
  Fleet& fleet_;
  const LeaseLengths lengths_;
  const double now_;
};

}  // namespace percolab

#endif  // SERVER_SCHEDULER_DISPATCHER_H_
