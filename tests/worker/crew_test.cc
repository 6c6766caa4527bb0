#include "worker/crew.h"

#include <gtest/gtest.h>

#include "common/physics/known_answers.h"
#include "common/physics/sums.h"
#include "tests/harness/process.h"
#include "worker/lease_runner.h"

namespace percolab {
namespace {

v1::Lease SquareLease(uint64_t id, uint64_t replicas, uint32_t sizes) {
  v1::Lease lease;
  lease.mutable_claim()->set_lease_id(id);
  lease.mutable_claim()->set_first_replica(5);
  lease.mutable_claim()->set_replicas(replicas);
  lease.set_dim(2);
  lease.set_p(0.6);
  lease.set_seed(9);
  lease.set_stream_seconds(100);
  for (uint32_t size = 1; size <= sizes; ++size) lease.add_sizes(size);
  return lease;
}

// Checks that the reports hold the right sums for what they say they cover, in order, and that
// only the last ends the lease. Returns the replicas covered at each size.
std::vector<uint64_t> CheckReports(const v1::Lease& lease, const std::vector<v1::Report>& reports) {
  std::vector<uint64_t> runs(lease.claim().first_size_index());
  std::vector<std::string> reported(runs.size());
  for (const v1::Report& report : reports) {
    EXPECT_EQ(report.first_size_index(), runs.size());
    EXPECT_EQ(report.outcome() == v1::Report::OUTCOME_ENDED, &report == &reports.back());
    runs.resize(runs.size() + report.sums_size(), report.replicas());
    reported.insert(reported.end(), report.sums().begin(), report.sums().end());
  }
  std::vector<Sums> expected(runs.size());
  Engine engine(SupportedCodePaths().back());
  for (uint64_t i = 0; !runs.empty() && i < *std::max_element(runs.begin(), runs.end()); ++i) {
    engine.Grow({{Kind::kSite, 2}, Rng::kPhilox, 0.6, 9, 5 + kBlocks * i},
                {lease.sizes().data(), runs.size()}, [&](const Record& record) {
                  if (i < runs[record.size - 1])
                    expected[record.size - 1].Add(record, {Kind::kSite, 2});
                });
  }
  for (size_t i = lease.claim().first_size_index(); i < runs.size(); ++i) {
    EXPECT_EQ(reported[i], EncodeSums(expected[i])) << i;
  }
  return runs;
}

std::vector<v1::Report> ReportsOf(const v1::Lease& lease, const std::atomic<bool>& stop = false) {
  Engine engine(SupportedCodePaths().back());
  std::vector<v1::Report> reports;
  RunLease(engine, lease, stop, [&](v1::Report report) { reports.push_back(std::move(report)); });
  return reports;
}

v1::Report NextReport(Crew& crew) {
  while (true) {
    const v1::WorkerMessage message = crew.NextMessage().value();
    if (message.has_report()) return message.report();
  }
}

TEST(LeaseRunnerTest, EveryCodePathGivesTheKnownAnswers) {
  std::vector<uint64_t> expected;
  for (const KnownAnswer& known : KnownAnswers()) expected.push_back(known.digest);
  for (const CodePath path : SupportedCodePaths())
    EXPECT_EQ(ComputeKnownAnswers(KnownAnswers(), path), expected);
}

TEST(LeaseRunnerTest, SplitsManySizesAndSkipsThoseCounted) {
  v1::Lease lease = SquareLease(1, 3, 600);
  lease.mutable_claim()->set_first_size_index(10);
  const std::vector<v1::Report> reports = ReportsOf(lease);
  EXPECT_EQ(reports.size(), 2);
  const std::vector<uint64_t> runs = CheckReports(lease, reports);
  EXPECT_EQ(std::count(runs.begin(), runs.end(), 3), 590);
}

TEST(LeaseRunnerTest, SendsSmallSizesAheadOfALongWait) {
  v1::Lease lease = SquareLease(1, 1, 3);
  lease.add_sizes(1'000'000);
  lease.set_expected_seconds(1e6);
  Engine engine(SupportedCodePaths().back());
  std::atomic<bool> stop = false;
  std::vector<v1::Report> reports;
  RunLease(engine, lease, stop, [&](v1::Report report) {
    if (report.first_size_index() + report.sums_size() == 3) stop = true;
    reports.push_back(std::move(report));
  });
  EXPECT_EQ(CheckReports(lease, reports), std::vector<uint64_t>(3, 1));
}

TEST(LeaseRunnerTest, HandsInExactlyWhatWasMeasuredWhenStopped) {
  const v1::Lease lease = SquareLease(1, 1'000'000'000, 100);
  for (int milliseconds = 0; milliseconds < 20; milliseconds += 3) {
    std::atomic<bool> stop = false;
    const std::jthread stopper([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
      stop = true;
    });
    CheckReports(lease, ReportsOf(lease, stop));
  }
}

TEST(CrewTest, KeepsReportsUntilTheyAreAcknowledged) {
  Crew crew(1, SupportedCodePaths().back(), /*idle_priority=*/false);
  v1::Hello hello;
  crew.OpenStream(hello);
  v1::ServerMessage message;
  *message.add_leases() = SquareLease(1, 2, 4);
  *message.add_leases() = SquareLease(2, 2, 4);
  crew.Take(message);
  EXPECT_EQ(NextReport(crew).lease_id(), 1);
  const v1::Report second = NextReport(crew);
  message.Clear();
  message.set_reports_acknowledged(1);
  crew.Take(message);
  crew.CloseStream();

  crew.OpenStream(hello);
  ASSERT_EQ(hello.claims_size(), 1);
  EXPECT_EQ(hello.claims(0).lease_id(), 2);
  EXPECT_EQ(hello.last_lease_id(), 2);
  EXPECT_EQ(NextReport(crew).SerializeAsString(), second.SerializeAsString());
  EXPECT_TRUE(crew.HasWork());
  crew.Take(message);
  // A thread lets go of its lease just after the last report.
  EXPECT_TRUE(Eventually([&] { return !crew.HasWork(); }));
}

TEST(CrewTest, ARevokedLeaseFreesItsThread) {
  Crew crew(1, SupportedCodePaths().back(), /*idle_priority=*/false);
  v1::Hello hello;
  crew.OpenStream(hello);
  v1::ServerMessage message;
  *message.add_leases() = SquareLease(1, 1, 1);
  message.mutable_leases(0)->add_sizes(1'000'000);
  message.mutable_leases(0)->set_expected_seconds(1e6);
  *message.add_leases() = SquareLease(2, 2, 4);
  crew.Take(message);
  EXPECT_EQ(NextReport(crew).outcome(), v1::Report::OUTCOME_CONTINUES);
  message.Clear();
  message.add_revoked_lease_ids(1);
  crew.Take(message);
  EXPECT_EQ(NextReport(crew).lease_id(), 2);

  // On the next stream, its report no longer says that it goes on.
  crew.CloseStream();
  crew.OpenStream(hello);
  const v1::Report again = NextReport(crew);
  EXPECT_EQ(again.lease_id(), 1);
  EXPECT_EQ(again.outcome(), v1::Report::OUTCOME_ENDED);
}

}  // namespace
}  // namespace percolab
