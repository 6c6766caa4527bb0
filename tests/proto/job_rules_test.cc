#include "proto/job_rules.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include "proto/messages.h"

namespace percolab {
namespace {

// A valid job, with the fields in `changes` replaced or appended to.
v1::JobSpec SpecWith(const std::string& changes) {
  v1::JobSpec spec;
  EXPECT_TRUE(
      google::protobuf::TextFormat::MergeFromString("p: 0.5 sizes: 4 runs: 1 " + changes, &spec));
  return spec;
}

v1::JobSpec GridOf(int p_values, int sizes) {
  v1::JobSpec spec = SpecWith("");
  for (int i = 1; i < p_values; ++i) spec.add_p(i / 1000.0);
  for (int i = 1; i < sizes; ++i) spec.add_sizes(4 + i);
  return spec;
}

TEST(JobRulesTest, SortsDropsRepeatsAndFillsInDefaults) {
  EXPECT_EQ(CheckJob(SpecWith("p: [1, -0.0, 0.5] sizes: [9, 2, 4] name: ' a b ' "
                              "until { column: 'SMAX' relative_error: 0.25 }"))
                ->ShortDebugString(),
            "dim: 3 p: 0 p: 0.5 p: 1 sizes: 2 sizes: 4 sizes: 9 runs: 1 name: \"a b\" share: 1 "
            "until { column: \"smax\" relative_error: 0.25 }");
}

TEST(JobRulesTest, TakesJobsAtTheLimits) {
  EXPECT_TRUE(CheckJob(GridOf(256, 390)).ok());
  EXPECT_TRUE(CheckJob(GridOf(10, 10'000)).ok());
  EXPECT_TRUE(CheckJob(SpecWith("sizes: 30000 runs: 1000000000000 share: 1000000")).ok());
}

TEST(JobRulesTest, NamesTheFieldTheValueAndTheLimit) {
  for (const auto& [spec, pattern] : std::vector<std::pair<v1::JobSpec, std::string>>{
           {{}, "p has 0 values.*at least 1"},
           {SpecWith("p: 1.5"), "p is 1.5.*0 to 1"},
           {SpecWith("p: nan"), "p is nan"},
           {SpecWith("p: 0.50000000001"), "0.5 and 0.50000000001.*same lattices"},
           {SpecWith("sizes: 0"), "has 0.*from 1"},
           {SpecWith("sizes: 30001"), "30001.*30,000"},
           {SpecWith("dim: 8"), "dim is 8.*2 to 7"},
           {SpecWith("model: 2"), "model is 2"},
           {SpecWith("rng: 2"), "rng is 2"},
           {SpecWith("runs: 0"), "runs is 0.*from 1"},
           {SpecWith("runs: 1000000000001"), "runs is 1,000,000,000,001.*10\\^12"},
           {SpecWith("share: 1000001"), "share is 1000001.*1,000,000"},
           {SpecWith("name: '12'"), "name is '12'"},
           {SpecWith("name: 'Last'"), "name is 'Last'"},
           {SpecWith("name: 'a\\033[2J'"), "control characters"},
           {SpecWith("name: '" + std::string(201, 'x') + "'"), "200 bytes"},
           {SpecWith("until { column: 'x' relative_error: 0.1 }"), "'x'.*density, clusters"},
           {SpecWith("until { column: 'smax' }"), "relative_error is 0.*above 0"},
           {GridOf(257, 1), "p has 257.*256"},
           {GridOf(1, 10'001), "has 10,001.*10,000"},
           {GridOf(11, 10'000), "110,000.*100,000"}}) {
    const absl::Status status = CheckJob(spec).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << pattern;
    EXPECT_THAT(status.ToString(), testing::ContainsRegex(pattern));
  }
}

TEST(MessagesTest, EachColumnIsTheFieldOfItsName) {
  for (size_t column = 0; column < kColumnCount; ++column) {
    v1::ResultRow row;
    MutableEstimate(row, column).set_mean(7);
    EXPECT_EQ(row.ShortDebugString(), std::string(kObservables[column].name) + " { mean: 7 }");
  }
}

}  // namespace
}  // namespace percolab
