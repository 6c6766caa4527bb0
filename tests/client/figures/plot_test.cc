// `percolab plot` and deploy/paper, with real jobs and the real gnuplot.
#include <gmock/gmock.h>

#include <filesystem>

#include "tests/end_to_end/client_calls.h"

namespace percolab {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;
using testing::UnorderedElementsAre;

Words FiguresIn(const std::string& folder, const std::string& extension = ".svg") {
  Words names;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == extension) names.push_back(entry.path().stem());
  }
  return names;
}

class PlotTest : public testing::Test {
 protected:
  Outcome Plot(const std::string& flags = "") {
    return lab_.Client(Words{"plot", "last", "--out", out_} +
                       (flags.empty() ? Words() : Typed(flags)));
  }

  Lab lab_;
  const std::string out_ = lab_.File("it's a `folder`/new");
};

TEST_F(PlotTest, DrawsWhatSuitsEachPFromTheJobsOwnNumbers) {
  Succeed(lab_, "run --p 0.2,pc,0.4 --L 4:32:log7 --runs 200 --seed 1");
  const Outcome outcome = Plot();
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr(out_ + "/wrapping.svg\n"));
  EXPECT_THAT(FiguresIn(out_),
              UnorderedElementsAre("wrapping", "cluster_sizes_p0.2", "n_inf_p0.2", "smax_log_p0.2",
                                   "cluster_sizes_p0.3116077", "n_inf_p0.3116077",
                                   "smax_scaled_p0.3116077", "n_inf_p0.4", "smax_scaled_p0.4"));
  EXPECT_THAT(ReadFile(out_ + "/smax_scaled_p0.3116077.svg"),
              AllOf(HasSubstr("lattice size"), HasSubstr("fitted"), HasSubstr("200 runs")));
  EXPECT_EQ(ParseCsv(ReadFile(out_ + "/n_inf_p0.4.csv")).back()["n_inf"],
            CsvOf(lab_, "results last").back()["n_inf"]);

  ASSERT_EQ(Plot("--type PDF --p 0.4").status, 0);
  EXPECT_THAT(FiguresIn(out_, ".pdf"),
              UnorderedElementsAre("wrapping", "n_inf_p0.4", "smax_scaled_p0.4"));
  EXPECT_THAT(ReadFile(out_ + "/wrapping.pdf"), StartsWith("%PDF"));
  ASSERT_EQ(Plot("--type png --p 0.4").status, 0);
  EXPECT_THAT(ReadFile(out_ + "/wrapping.png"), StartsWith("\x89PNG"));
  EXPECT_EQ(Plot("--p 0.3").status, 2);
  EXPECT_EQ(Plot("--type gif").status, 2);
}

TEST_F(PlotTest, AnEditedScriptRedrawsAndIsNeverOverwritten) {
  Succeed(lab_, "run --p 0.4 --L 4,16 --runs 10");
  ASSERT_EQ(Plot().status, 0);
  EXPECT_EQ(Plot().err, "");
  const std::string script = out_ + "/n_inf_p0.4.gp";
  std::string edited = ReadFile(script);
  edited.replace(edited.find("lattice size"), 7, "edge of");
  WriteFile(script, edited);
  ASSERT_EQ(RunToEnd({"env", "-C", out_, "gnuplot", "n_inf_p0.4.gp"}).status, 0);
  EXPECT_THAT(ReadFile(out_ + "/n_inf_p0.4.svg"), HasSubstr("edge of size"));

  EXPECT_THAT(Plot().err, HasSubstr("n_inf_p0.4.edited1.gp"));
  EXPECT_EQ(ReadFile(out_ + "/n_inf_p0.4.edited1.gp"), edited);
}

TEST_F(PlotTest, DrawsDegenerateJobs) {
  lab_.StartServer();
  for (const char* job : {"--p 0,1 --L 1 --runs 1", "--p pc --L 5 --runs 1",
                          "--p 0:1:0.1 --L 1:30 --runs 2 --dim 2 --model bond",
                          "--p 1e-9,0.999 --L 2,3 --runs 40 --dim 7"}) {
    Succeed(lab_, std::string("run --seed 1 ") + job);
    const Outcome outcome = Plot();
    EXPECT_EQ(outcome.status, 0) << job << ": " << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr("n_inf")) << job;
  }
  // One run has no error bars, and must still have points: more markers than the legend's one.
  const std::string one_run = ReadFile(out_ + "/smax_scaled_p0.3116077.svg");
  EXPECT_NE(one_run.find("<use xlink:href='#gpPt6' transform='translate"),
            one_run.rfind("<use xlink:href='#gpPt6' transform='translate"));
  Succeed(lab_, "submit --p pc --L 8 --runs 10");
  EXPECT_THAT(Plot().err, HasSubstr("no results to draw yet"));
}

TEST_F(PlotTest, WithoutGnuplotSaysSoAndLeavesTheScripts) {
  Succeed(lab_, "run --p 0.4 --L 4,16 --runs 10");
  const Outcome outcome = RunToEnd({"env", "PATH=" + lab_.File("nothing"), Program("percolab"),
                                    "plot", "last", "--dir", lab_.dir(), "--out", out_});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("install gnuplot-nox"));
  EXPECT_THAT(FiguresIn(out_, ".gp"), UnorderedElementsAre("n_inf_p0.4", "smax_scaled_p0.4"));
}

TEST_F(PlotTest, PaperScriptDrawsEveryFigureAndGoesOnWithItsJobs) {
  const Words command = {"deploy/paper", "--core-hours", "1e-4", "--out", out_};
  const Words environment = {"PERCOLAB=" + Program("percolab")};
  const Outcome first = RunToEnd(command, environment);
  ASSERT_EQ(first.status, 0) << first.err;
  for (const char* figure : {"critical/cluster_sizes_p0.311608", "critical/n_inf_p0.311608",
                             "critical/smax_scaled_p0.311608", "below/smax_log_p0.25",
                             "sides/smax_scaled_p0.35", "peak/n_inf_p0.35", "threshold/wrapping"}) {
    EXPECT_THAT(ReadFile(out_ + "/" + figure + ".svg"), HasSubstr("</svg>")) << figure;
  }
  EXPECT_THAT(ReadFile(out_ + "/critical/estimates.csv"), HasSubstr("\nD,0.311608,2."));
  const Outcome again = RunToEnd(command, environment);
  EXPECT_EQ(again.status, 0) << again.err;
  EXPECT_EQ(again.out, first.out);
  EXPECT_EQ(RunToEnd({"deploy/paper", "--core-hours", "0,5"}, environment).status, 2);
}

}  // namespace
}  // namespace percolab
