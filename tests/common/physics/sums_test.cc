#include "common/physics/sums.h"

#include <gtest/gtest.h>

#include <bit>
#include <boost/multiprecision/cpp_int.hpp>
#include <random>

#include "common/physics/job_limits.h"

namespace percolab {
namespace {

using boost::multiprecision::cpp_int;

cpp_int Unbounded(const Uint256& value) { return cpp_int(value.high) << 128 | cpp_int(value.low); }

// Numbers of every width up to those of the largest lattice.
Record WideRecord(std::mt19937_64& random) {
  const auto number = [&] { return random() >> (17 + random() % 47); };
  Record record = {.occupied = number(), .smax = number(), .n_s = {}};
  record.wrap_axes = random() % 4;
  record.sum_s2 = Uint128{record.smax} * record.smax + Uint128{number()} * number();
  while (record.n_s.size() < std::bit_width(record.smax)) record.n_s.push_back(number());
  return record;
}

TEST(SumsTest, EqualUnboundedArithmetic) {
  std::mt19937_64 random(1);
  Sums sums;
  cpp_int sum_s2, squares_s2, squares_finite, squares_occupied, all_axes;
  for (int i = 0; i < 5000; ++i) {
    const Record record = WideRecord(random);
    sums.Add(record, {Kind::kSite, 3});
    sum_s2 += record.sum_s2;
    squares_s2 += cpp_int(record.sum_s2) * record.sum_s2;
    squares_finite += pow(record.sum_s2 - cpp_int(record.smax) * record.smax, 2);
    squares_occupied += cpp_int(record.occupied) * record.occupied;
    all_axes += record.wrap_axes == 3;
  }
  ASSERT_GT(msb(squares_s2), 180);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("chi")].sum), sum_s2);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("chi")].squares), squares_s2);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("chi_finite")].squares), squares_finite);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("density")].squares), squares_occupied);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("wrap_all")].sum), all_axes);
}

TEST(SumsTest, CrossSumsEqualUnboundedArithmeticInAnyBatches) {
  std::mt19937_64 random(3);
  const Model model;
  std::vector<Sums> batches(5);
  for (Sums& batch : batches) batch.KeepCross();
  std::vector<cpp_int> expected(kColumnCount);
  for (int i = 0; i < 5000; ++i) {
    const Record record = WideRecord(random);
    batches[random() % batches.size()].Add(record, model);
    for (Column column = 0; column < kColumnCount; ++column) {
      expected[column] += cpp_int(kObservables[column].integer(record, model)) * record.occupied;
    }
  }
  Sums merged;
  for (const Sums& batch : batches) merged.Merge(DecodeSums(EncodeSums(batch)).value());
  ASSERT_GT(msb(expected[ColumnOf("chi")]), 128);
  ASSERT_EQ(merged.cross.size(), kColumnCount);
  for (Column column = 0; column < kColumnCount; ++column) {
    EXPECT_EQ(Unbounded(merged.cross[column]), expected[column]) << kObservables[column].name;
  }
}

TEST(SumsTest, HoldTheLargestJob) {
  constexpr uint64_t kVolume = 100'000'000'000'000;
  Sums sums;
  sums.KeepCross();
  sums.Add({.occupied = 2 * kVolume,
            .smax = kVolume,
            .sum_s2 = Uint128{kVolume} * kVolume,
            .n_s = std::vector<uint64_t>(47, 1)},
           {Kind::kSite, 2});
  while (sums.runs < kMaxRuns) sums.Merge(Sums(sums));
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("chi")].sum), pow(cpp_int(kVolume), 2) * sums.runs);
  EXPECT_EQ(Unbounded(sums.columns[ColumnOf("chi")].squares), pow(cpp_int(kVolume), 4) * sums.runs);
  EXPECT_EQ(Unbounded(sums.cross[ColumnOf("chi")]), 2 * pow(cpp_int(kVolume), 3) * sums.runs);
  EXPECT_EQ(DecodeSums(EncodeSums(sums)), sums);
}

TEST(SumsTest, DoNotDependOnBatchesOrOrder) {
  std::mt19937_64 random(2);
  Sums whole;
  std::vector<Sums> batches(7);
  for (int i = 0; i < 300; ++i) {
    const Record record = WideRecord(random);
    whole.Add(record, {Kind::kSite, 3});
    batches[random() % batches.size()].Add(record, {Kind::kSite, 3});
  }
  std::shuffle(batches.begin(), batches.end(), random);
  Sums merged;
  for (const Sums& batch : batches) merged.Merge(*DecodeSums(EncodeSums(batch)));
  EXPECT_EQ(merged, whole);
}

TEST(SumsTest, AreEncodedAsTheProtocolSays) {
  Sums sums;
  sums.Add({4, 200, 2, 3, 4, 5, 22, 7, 8, 2, 1, {2, 1, 1}}, {Kind::kSite, 2});
  const std::vector<uint8_t> expected = {1, 4,  0xc8, 1,    0xc0, 0xb8, 2,  2, 4,  3, 9,  4, 16,
                                         5, 25, 22,   0xe4, 3,    6,    36, 7, 49, 8, 64, 2, 4,
                                         1, 1,  1,    1,    1,    1,    2,  4, 1,  1, 1,  1};
  EXPECT_EQ(EncodeSums(sums), std::string(expected.begin(), expected.end()));
}

TEST(SumsTest, RefuseGarbledBytes) {
  const std::string good = EncodeSums({});
  const std::string but_last = good.substr(0, good.size() - 1);
  EXPECT_TRUE(DecodeSums(but_last + std::string(36, '\xff') + "\x0f"));   // 2^256 - 1
  EXPECT_FALSE(DecodeSums(but_last + std::string(36, '\xff') + "\x1f"));  // Wider.
  EXPECT_FALSE(DecodeSums(good.substr(1)));
  EXPECT_FALSE(DecodeSums(good + "\x01"));
  EXPECT_FALSE(DecodeSums("\x80" + good));  // A padded zero.
  EXPECT_FALSE(DecodeSums(good + std::string(130, '\x01')));
}

}  // namespace
}  // namespace percolab
