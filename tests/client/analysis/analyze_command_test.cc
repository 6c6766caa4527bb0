// `percolab analyze` on real jobs.
#include <gmock/gmock.h>

#include <cmath>

#include "tests/end_to_end/client_calls.h"

namespace percolab {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

std::map<std::string, CsvRow> EstimatesOf(Lab& lab, const std::string& arguments) {
  std::map<std::string, CsvRow> estimates;
  for (const CsvRow& row : CsvOf(lab, "analyze " + arguments)) estimates[row["quantity"]] = row;
  return estimates;
}

void ExpectEstimate(const CsvRow& row, double exact, double largest_error) {
  EXPECT_NEAR(row.Number("value"), exact, 3.5 * row.Number("error")) << row["quantity"];
  EXPECT_LT(row.Number("error"), largest_error) << row["quantity"];
}

TEST(AnalyzeCommand, FindsTheExactValuesOfTwoDimensions) {
  Lab lab;
  Succeed(lab, "run --dim 2 --model bond --p 0.49,0.5,0.51 --L 4:64:log9 --runs 10000 --seed 1");
  const auto estimates = EstimatesOf(lab, "last");
  ExpectEstimate(estimates.at("D"), 91.0 / 48, 0.006);
  ExpectEstimate(estimates.at("tau"), 187.0 / 91, 0.06);
  ExpectEstimate(estimates.at("p_c"), 0.5, 0.001);
  ExpectEstimate(estimates.at("inv_nu"), 0.75, 0.06);
  EXPECT_EQ(estimates.at("D")["p"], "0.5");
  EXPECT_EQ(estimates.at("p_c")["p"], "");

  EXPECT_THAT(Succeed(lab, "analyze last --format csv"),
              StartsWith("quantity,p,value,error,chi2_dof,fit_min,fit_max\n"));
  EXPECT_THAT(Succeed(lab, "analyze last"), AllOf(HasSubstr("literature"), HasSubstr("1.8958333")));

  const auto chosen = EstimatesOf(lab, "last --fit-L 8:45 --fit-s 2:64");
  EXPECT_EQ(chosen.at("D")["fit_min"], "8");
  EXPECT_EQ(chosen.at("p_c")["fit_max"], "45");
  EXPECT_EQ(chosen.at("tau")["fit_min"], "2");
  EXPECT_EQ(chosen.at("tau")["fit_max"], "64");
  EXPECT_EQ(EstimatesOf(lab, "last --critical 0.49").at("D")["p"], "0.49");
}

TEST(AnalyzeCommand, BelowTheThresholdGivesTheSlopeAndSaysWhyNoMore) {
  Lab lab;
  Succeed(lab, "run --p 0.2 --L 10:50:log8 --runs 1000 --seed 1");
  const auto estimates = EstimatesOf(lab, "last");
  ASSERT_EQ(estimates.size(), 1);
  const std::vector<CsvRow> rows = CsvOf(lab, "results last");
  const double chord = (rows[7].Number("smax") - rows[3].Number("smax")) /
                       std::log10(rows[7].Number("L") / rows[3].Number("L"));
  EXPECT_NEAR(estimates.at("smax_log_slope").Number("value"), chord, 0.2 * chord);
  EXPECT_THAT(lab.Client(Typed("analyze last")).err,
              AllOf(HasSubstr("No D or tau"), HasSubstr("percolab run --p pc")));
}

TEST(AnalyzeCommand, WorksWhileTheJobRuns) {
  Lab lab;
  lab.StartServer({"--lease-time", "0.05"});
  Succeed(lab, "submit --dim 2 --p pc --L 4:64:x2 --runs 1e11 --seed 1");
  const Outcome empty = lab.Client(Typed("analyze last"));
  EXPECT_EQ(empty.status, 0);
  EXPECT_EQ(empty.out, "");
  EXPECT_THAT(empty.err, HasSubstr("at least 16 runs"));

  lab.StartWorker();
  ASSERT_TRUE(Eventually([&] { return EstimatesOf(lab, "last").contains("D"); }));
  EXPECT_THAT(lab.Client(Typed("analyze last")).err, HasSubstr("partial"));
}

TEST(AnalyzeCommand, RefusesBadFlagsByName) {
  Lab lab;
  Succeed(lab, "run --p 0,1 --L 1:8 --runs 20 --seed 1");
  EXPECT_THAT(Succeed(lab, "analyze last --format json"), Not(HasSubstr("quantity")));
  for (const char* flags : {"--fit-L 32", "--fit-L 64:8", "--fit-L a:", "--fit-s 0:9",
                            "--critical 0.5", "--critical 0:1:1"}) {
    const Outcome outcome = lab.Client(Typed("analyze last") + Typed(flags));
    EXPECT_EQ(outcome.status, 2) << flags;
    EXPECT_THAT(outcome.err, HasSubstr(Typed(flags)[0]));
  }
}

}  // namespace
}  // namespace percolab
