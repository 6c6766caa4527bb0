// The fits from one p with slopes, and from several jobs.
#include <gmock/gmock.h>

#include <cmath>

#include "client/analysis/analysis.h"
#include "tests/client/analysis/synthetic.h"

namespace percolab {
namespace {

// Its p is about two errors above its threshold, and far from the published one.
SyntheticJob OneP() {
  SyntheticJob job;
  job.slopes = true;
  job.blocks = 64;
  job.runs_a_block = 200;
  job.correlation = 0.4;
  job.wrap_spread = 0.7;
  job.sizes = {8, 11, 16, 23, 32, 45, 64, 91, 128};
  job.ps = {job.p_c + 2e-5};
  job.smax_response = 0.35;
  return job;
}

double ErrorOf(const JobSample& sample) {
  return Analyze(sample).Find(Quantity::kThreshold)->error;
}

TEST(Slopes, OnePGivesTheThresholdAndExponentsWithHonestErrors) {
  const SyntheticJob job = OneP();
  Trials p_c(job.p_c);
  Trials inv_nu(job.inv_nu);
  Trials tau(job.tau);
  Trials fractal(job.fractal_dimension);
  for (int seed = 0; seed < 200; ++seed) {
    const Analysis analysis = Analyze(job.Draw(seed));
    const auto add = [&](Trials& trials, Quantity quantity, std::optional<double> p) {
      const Estimate* estimate = analysis.Find(quantity, p);
      ASSERT_NE(estimate, nullptr) << "seed " << seed << ": " << analysis.notes.back().text;
      trials.Add(estimate->value, estimate->error);
    };
    add(p_c, Quantity::kThreshold, std::nullopt);
    add(inv_nu, Quantity::kInvNu, std::nullopt);
    add(fractal, Quantity::kFractalDimension, job.ps[0]);
    add(tau, Quantity::kTau, job.ps[0]);
  }
  // The error of 1/nu allows for corrections to the slopes, which these lattices lack.
  EXPECT_NEAR(inv_nu.ScatterOverError(), 0.75, 0.25);
  for (const Trials& trials : {p_c, fractal, tau}) {
    EXPECT_NEAR(trials.ScatterOverError(), 1, 0.2);
    EXPECT_NEAR(trials.BiasOverError(), 0, 0.4);
  }
}

TEST(Slopes, DoNotReachAFarThreshold) {
  SyntheticJob job = OneP();
  job.ps = {job.p_c + 1e-3};
  const Analysis analysis = Analyze(job.Draw(1));
  EXPECT_THAT(analysis.estimates, testing::IsEmpty());
  EXPECT_THAT(analysis.notes.at(0).text, testing::HasSubstr("cross below"));
  EXPECT_EQ(analysis.PhaseAt(job.ps[0]), Phase::kAbove);
}

TEST(Merge, CountsNoLatticeTwice) {
  const SyntheticJob job = OneP();
  JobSample twice = job.Draw(1);
  const double error = ErrorOf(twice);
  Merge(job.Draw(1), twice);
  EXPECT_EQ(ErrorOf(twice), error);

  JobSample four = twice;
  for (int seed : {2, 3, 4}) Merge(job.Draw(seed), four);
  EXPECT_NEAR(ErrorOf(four) / error, 0.55, 0.15);
}

TEST(Merge, KeepsTheLargerSampleOfEachSizeInEitherOrder) {
  SyntheticJob small = OneP();
  small.sizes = {4, 8, 16};
  small.runs_a_block *= 10;
  for (const auto& [first, second] : {std::pair(small, OneP()), {OneP(), small}}) {
    JobSample merged = first.Draw(1);
    Merge(second.Draw(1), merged);
    ASSERT_EQ(merged.ps.size(), 1);
    std::vector<double> runs;
    for (const SizeSample& size : merged.ps[0].sizes) runs.push_back(RunsOf(size) / 12800);
    EXPECT_THAT(runs, testing::ElementsAre(10, 10, 1, 10, 1, 1, 1, 1, 1, 1));
  }
}

}  // namespace
}  // namespace percolab
