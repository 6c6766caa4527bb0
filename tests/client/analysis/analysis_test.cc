#include "client/analysis/analysis.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/client/analysis/synthetic.h"

namespace percolab {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

// The whole analysis, range rule included, over many seeds.
void ExpectHonest(const SyntheticJob& job, Quantity quantity, std::optional<double> p,
                  double truth) {
  constexpr int kSeeds = 200;
  Trials trials(truth);
  int refused = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const Analysis analysis = Analyze(job.Draw(seed));
    if (const Estimate* estimate = analysis.Find(quantity, p)) {
      trials.Add(estimate->value, estimate->error);
    } else {
      ++refused;
    }
  }
  EXPECT_LE(refused, kSeeds / 50);
  EXPECT_NEAR(trials.ScatterOverError(), 1, 0.17);
  EXPECT_NEAR(trials.BiasOverError(), 0, 0.4);  // About what the range rule tolerates.
}

SyntheticJob Scan() {
  SyntheticJob job;
  job.ps = {0.310, 0.311, 0.312, 0.313, 0.314};
  job.sizes = {8, 16, 32, 64, 128};
  job.p_c = 0.3123;
  return job;
}

TEST(Analyze, FindsDWithAnHonestError) {
  const SyntheticJob job;
  ExpectHonest(job, Quantity::kFractalDimension, job.ps[0], job.fractal_dimension);
}

TEST(Analyze, FindsTauWithAnHonestError) {
  const SyntheticJob job;
  ExpectHonest(job, Quantity::kTau, job.ps[0], job.tau);
}

TEST(Analyze, ThreePAndThreeSizesGiveAThreshold) {
  SyntheticJob job = Scan();
  job.ps = {0.311, 0.312, 0.313};
  job.sizes = {16, 32, 64};
  const Analysis analysis = Analyze(job.Draw(1));
  const Estimate* p_c = analysis.Find(Quantity::kThreshold);
  ASSERT_NE(p_c, nullptr);
  EXPECT_NEAR(p_c->value, job.p_c, 3.5 * p_c->error);
}

TEST(Analyze, FindsTheThresholdWithAnHonestError) {
  ExpectHonest(Scan(), Quantity::kThreshold, std::nullopt, Scan().p_c);
}

TEST(Analyze, FindsInvNuWithAnHonestError) {
  ExpectHonest(Scan(), Quantity::kInvNu, std::nullopt, Scan().inv_nu);
}

TEST(Analyze, FindsTheSlopeAtTheLargestSizeWithAnHonestError) {
  SyntheticJob job;
  job.ps = {0.25};
  job.smax = [](double size) { return 150 * std::log(size) - 75 * std::log(std::log(size)); };
  const double slope = (150 - 75 / std::log(job.sizes.back())) * std::log(10);
  ExpectHonest(job, Quantity::kLogSlope, 0.25, slope);
}

TEST(Analyze, ThresholdFitIgnoresThePublishedThreshold) {
  const JobSample sample = Scan().Draw(1);
  AnalysisOptions elsewhere;
  elsewhere.critical_p = 0.7;
  EXPECT_EQ(Analyze(sample).Find(Quantity::kThreshold)->value,
            Analyze(sample, elsewhere).Find(Quantity::kThreshold)->value);
}

TEST(Analyze, UsesARunningJobAsFarAsItHasEnoughRuns) {
  const SyntheticJob job;
  JobSample sample = job.Draw(1);
  std::vector<SizeSample>& sizes = sample.ps[0].sizes;
  sizes.back().blocks.resize(3);
  sizes[sizes.size() - 2].blocks.resize(20);
  const Estimate fractal = *Analyze(sample).Find(Quantity::kFractalDimension, job.ps[0]);
  EXPECT_EQ(fractal.fit_max, 181);
  EXPECT_NEAR(fractal.value, job.fractal_dimension, 4 * fractal.error);
}

TEST(Analyze, FitsDOnlyWherePIsCritical) {
  SyntheticJob job;
  job.ps = {0.32};
  const JobSample sample = job.Draw(1);
  EXPECT_THAT(Analyze(sample).estimates, IsEmpty());
  EXPECT_THAT(Analyze(sample).notes,
              Contains(AllOf(HasSubstr("No D or tau"), HasSubstr("percolab run --p pc"))));
  AnalysisOptions options;
  options.critical_p = 0.32;
  EXPECT_TRUE(Analyze(sample, options).Find(Quantity::kFractalDimension, 0.32));

  job.ps = {0.3116};
  const Analysis near = Analyze(job.Draw(1));
  EXPECT_EQ(near.Find(Quantity::kFractalDimension, 0.3116)->fit_max, 64);
  EXPECT_THAT(near.notes, Contains(HasSubstr("leave out L = 91")));
}

TEST(Analyze, SaysWhatIsMissing) {
  SyntheticJob job;
  job.sizes = {16, 32};
  EXPECT_THAT(Analyze(job.Draw(1)).notes,
              AllOf(Contains(AllOf(HasSubstr("No D"), HasSubstr("needs 4 sizes"))),
                    Contains(AllOf(HasSubstr("No p_c"), HasSubstr("3 values of p"))),
                    Contains(HasSubstr("No smax_log_slope"))));
  job.blocks = 10;
  EXPECT_THAT(Analyze(job.Draw(1)).notes, Contains(HasSubstr("at least 16 runs")));
  EXPECT_THAT(Analyze({}).notes, Contains(HasSubstr("at least 16 runs")));
}

TEST(Analyze, FindsAThresholdNearTheEdgeOfTheScan) {
  SyntheticJob job = Scan();
  for (double p_c : {0.3102, 0.3138}) {
    job.p_c = p_c;
    ExpectHonest(job, Quantity::kThreshold, std::nullopt, p_c);
  }
}

TEST(Analyze, DoesNotExtrapolateToAThresholdOutsideTheScan) {
  SyntheticJob job = Scan();
  job.p_c = 0.3145;
  for (int seed = 0; seed < 20; ++seed) {
    const Analysis analysis = Analyze(job.Draw(seed));
    EXPECT_FALSE(analysis.Find(Quantity::kThreshold));
    EXPECT_THAT(analysis.notes, Contains(HasSubstr("cross above")));
  }
}

TEST(Analyze, WarnsOfAPoorFitOverTheUsersRange) {
  SyntheticJob job;
  job.smax = [](double size) { return size * size * (size < 30 ? 1.1 : 1); };
  AnalysisOptions options;
  options.sizes.min = 8;
  EXPECT_THAT(Analyze(job.Draw(1), options).notes, Contains(HasSubstr("Doubt D")));
}

}  // namespace
}  // namespace percolab
