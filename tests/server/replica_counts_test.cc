#include "server/scheduler/replica_counts.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace percolab {
namespace {

TEST(ReplicaCountsTest, EqualsAnArrayOfCounts) {
  std::mt19937_64 random(1);
  ReplicaCounts steps;
  std::vector<uint32_t> counts(41);
  std::vector<Range> added;
  for (int step = 0; step < 2000; ++step) {
    const bool adds = added.empty() || random() % 2 == 0;
    const uint64_t begin = random() % 40;
    if (adds) added.push_back({begin, begin + 1 + random() % (40 - begin)});
    std::swap(added.back(), added[adds ? added.size() - 1 : random() % added.size()]);
    steps.Add(added.back(), adds ? 1 : -1);
    for (uint64_t slot = added.back().begin; slot < added.back().end; ++slot)
      counts[slot] += adds ? 1 : -1;
    if (!adds) added.pop_back();

    steps = ReplicaCounts::Decode(steps.Encode()).value();
    for (uint64_t slot = 0; slot < 40; ++slot) {
      ASSERT_EQ(steps.At(slot), counts[slot]);
      ASSERT_EQ(steps.StepEnd(slot) == slot + 1, counts[slot] != counts[slot + 1]);
    }
  }
}

TEST(ReplicaCountsTest, TheBlocksHoldEveryReplicaOnce) {
  for (const uint64_t runs : {1, 63, 64, 65, 1000}) {
    std::multiset<uint64_t> replicas;
    for (uint32_t block = 0; block < kBlocks; ++block) {
      for (Range rest = BlockRange(block, runs); rest.count() > 0; ++rest.begin) {
        replicas.insert(rest.first_replica());
        EXPECT_EQ(SlotOf(rest.first_replica()), rest.begin);
        EXPECT_EQ(rest.first_replica() % kBlocks, block);
      }
    }
    EXPECT_EQ(replicas.size(), runs);
    EXPECT_EQ(*replicas.rbegin(), runs - 1);
  }
}

}  // namespace
}  // namespace percolab
