// `percolab run` with no set-up: private servers, Ctrl-C, and a worker that cannot go on.
#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>

#include "absl/strings/str_split.h"
#include "tests/end_to_end/client_calls.h"

namespace percolab {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr char kEndlessRun[] = "run --p pc --L 8,16 --runs 1e12 --threads 1";

TEST(RunTest, PrintsTheColumnsOfTheInterface) {
  Lab lab;
  const Outcome run = lab.Client(Typed("run --p 0.25, PC --l 8, 16 --runs 100 --model Site"));
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.out, Succeed(lab, "results last"));
  EXPECT_THAT(run.out, ::testing::ContainsRegex("0.3116077 +16 +100 +[0-9.]+\\([0-9]+\\)"));
  EXPECT_THAT(run.err, HasSubstr("seed " + CsvOf(lab, "jobs").at(0)["seed"]));
  EXPECT_THAT(Succeed(lab, "results 1 --format csv"),
              StartsWith("p,L,runs,density,density_err,clusters,clusters_err,clusters_open,"
                         "clusters_open_err,smax,smax_err,smax_open,smax_open_err,chi,chi_err,"
                         "chi_finite,chi_finite_err,n_inf,n_inf_err,n_wrap,n_wrap_err,wrap_x,"
                         "wrap_x_err,wrap_any,wrap_any_err,wrap_all,wrap_all_err,span_x,"
                         "span_x_err,smax_max\n0.25,8,100,"));
  EXPECT_THAT(Succeed(lab, "sizes 1 --format csv"), StartsWith("p,L,runs,s,n_s,n_s_err\n"));
  EXPECT_THAT(Succeed(lab, "sizes 1 --format JSON"),
              StartsWith("[\n{\"p\":0.25,\"L\":8,\"runs\":100,\"s\":1,\"n_s\":"));
  for (const char* command : {"results 1", "results 1 --columns all", "sizes 1", "jobs", "status 1",
                              "jobs --columns all", "workers"}) {
    const Words lines = absl::StrSplit(Succeed(lab, command), '\n');
    EXPECT_THAT(lines, ::testing::Each(::testing::SizeIs(::testing::Le(100)))) << command;
  }
}

TEST(RunTest, DrawsANewSeedForEachJob) {
  Lab lab;
  Succeed(lab, "submit --p pc --L 4 --runs 1");
  Succeed(lab, "submit --p pc --L 4 --runs 1");
  const auto jobs = CsvOf(lab, "jobs");
  EXPECT_NE(jobs.at(0)["seed"], jobs.at(1)["seed"]);
}

TEST(RunTest, CtrlCPausesAndRunGoesOn) {
  Lab lab;
  Process& run = lab.StartClient(Typed(kEndlessRun));
  ASSERT_TRUE(AwaitFirstRow(lab, "1"));
  run.Signal(SIGINT);  // Two signals at once, as `timeout` sends them, are one request.
  const Outcome stopped = run.Stop(SIGINT);
  EXPECT_EQ(stopped.status, 1);
  EXPECT_THAT(stopped.err, HasSubstr("go on with: percolab run 1"));
  const CsvRow job = CsvOf(lab, "status 1").at(0);
  EXPECT_EQ(job["state"], "paused");

  lab.StartClient(Typed("run 1 --threads 1"));
  EXPECT_TRUE(Eventually(
      [&] { return CsvOf(lab, "status 1").at(0).Number("runs_done") > job.Number("runs_done"); }));
}

TEST(RunTest, AKilledCommandLeavesNoWorkerBehind) {
  Lab lab;
  lab.StartServer();
  Process& run = lab.StartClient(Typed(kEndlessRun));
  ASSERT_TRUE(AwaitFirstRow(lab, "1"));
  ASSERT_EQ(CsvOf(lab, "workers").size(), 1);
  run.Stop(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return CsvOf(lab, "workers").empty(); }));
}

TEST(RunTest, PausesTheJobWhenItsWorkerDies) {
  Lab lab;
  Process& run = lab.StartClient(Typed(kEndlessRun));
  ASSERT_TRUE(AwaitFirstRow(lab, "1"));
  kill(std::stoi(CsvOf(lab, "workers").at(0)["pid"]), SIGKILL);
  const Outcome outcome = run.Wait();
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("the worker died"));
  EXPECT_EQ(CsvOf(lab, "status 1").at(0)["state"], "paused");
}

TEST(RunTest, GivesUpOnAJobThatDoesNotFitTheMemory) {
  const Outcome outcome = Lab().Client(Typed("run --p pc --L 5000 --runs 1 --memory 64M"));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("may use 64 MiB"));
}

TEST(RunTest, ManyCommandsShareOneDirectory) {
  for (const bool with_server : {false, true}) {
    Lab lab;
    if (with_server) lab.StartServer();
    std::vector<Process*> runs;
    for (int i = 0; i < 4; ++i) {
      runs.push_back(&lab.StartClient(Typed("run --p pc --L 8 --runs 2000 --seed 1 --format csv")));
    }
    for (Process* run : runs) {
      const Outcome outcome = run->Wait();
      EXPECT_EQ(outcome.status, 0) << outcome.err;
      EXPECT_EQ(outcome.out, runs[0]->out());
    }
    EXPECT_EQ(runs[0]->out(), Succeed(lab, "results last --format csv"));
    EXPECT_EQ(CsvOf(lab, "jobs").size(), runs.size());
  }
}

TEST(RunTest, GoesOnWhenTheCommandThatStartedTheServerEnds) {
  Lab lab;
  Process& first = lab.StartClient(Typed(kEndlessRun));
  ASSERT_TRUE(AwaitFirstRow(lab, "1"));
  Process& second = lab.StartClient(Typed(kEndlessRun));
  ASSERT_TRUE(AwaitFirstRow(lab, "2"));
  first.Stop(SIGINT);
  const double before = CsvOf(lab, "status 2").at(0).Number("runs_done");
  EXPECT_TRUE(
      Eventually([&] { return CsvOf(lab, "status 2").at(0).Number("runs_done") > before; }));
  EXPECT_THAT(second.Stop(SIGINT).err, ::testing::Not(HasSubstr("server")));
}

TEST(RunTest, ComputesForARemoteServerWhenTheWorkersFileIsAtHand) {
  Lab lab, elsewhere;
  lab.StartServer();
  EXPECT_EQ(CsvOf(elsewhere, "run --p pc --L 4 --runs 9 --access " + lab.client_access()).size(),
            1);
  EXPECT_FALSE(std::filesystem::exists(elsewhere.dir()));
  const Outcome by_environment =
      RunToEnd({Program("percolab"), "status", "1"}, {"PERCOLAB_ACCESS=" + lab.client_access()});
  EXPECT_THAT(by_environment.out, HasSubstr("finished"));
}

}  // namespace
}  // namespace percolab
