// Workers without an engine, for tests of the server. Their lattices are all lone sites, as many as
// a hash of (p, replica, L) says, so sums over different replicas differ.
#ifndef TESTS_SERVER_FAKE_WORKER_H_
#define TESTS_SERVER_FAKE_WORKER_H_

#include <string>

#include "common/physics/sums.h"
#include "percolab/v1/worker_service.pb.h"
#include "server/scheduler/scheduler.h"

namespace percolab {

class FakeClock : public Clock {
 public:
  double Seconds() const override { return now; }
  int64_t UnixSeconds() const override { return 1'000'000'000 + static_cast<int64_t>(now); }

  double now = 0;
};

// A checked job from text such as "p: 0.5 sizes: [10, 20] runs: 100".
v1::JobSpec MakeSpec(const std::string& text);

// Over `replicas` replicas from `first_replica` on, `stride` apart.
Sums FakeSums(uint32_t p_index, uint32_t size, uint64_t first_replica, uint64_t replicas,
              uint64_t stride);

// The Hello of a sound worker.
v1::WorkerMessage MakeHello(uint64_t worker_id, uint32_t threads = 1,
                            uint64_t memory_bytes = uint64_t{1} << 40);

// On the first `replicas` of a lease, at the sizes from index `first` to before `end`.
v1::WorkerMessage MakeReport(const v1::Lease& lease, uint64_t replicas, uint32_t first,
                             uint32_t end, v1::Report::Outcome outcome);

// On all of a lease, done in the expected time.
v1::WorkerMessage MakeReport(const v1::Lease& lease);

}  // namespace percolab

#endif  // TESTS_SERVER_FAKE_WORKER_H_
