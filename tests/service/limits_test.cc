// The programs under `ulimit`.
#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/end_to_end/client_calls.h"
#include "tests/harness/relay.h"

namespace percolab {
namespace {

using testing::HasSubstr;

constexpr char kSmallJob[] = "run --p 0.3 --L 8,30 --runs 2000 --seed 1 --format csv";

bool Says(const Process& process, const std::string& words) {
  return process.err().find(words) != std::string::npos;
}

TEST(DescriptorLimitTest, TheServerTurnsWorkersAwayServesClientsAndRecovers) {
  Lab lab;
  lab.StartServer({}, {"prlimit", "--nofile=40"});
  std::vector<Process*> workers(35);
  for (Process*& worker : workers) worker = &lab.StartWorker();
  for (const Process* worker : workers) {
    ASSERT_TRUE(
        Eventually([&] { return Says(*worker, "joined") || Says(*worker, "turned away"); }));
  }
  EXPECT_THAT(lab.server().err(), testing::ContainsRegex("turning workers away.*ulimit -n 40"));
  Succeed(lab, "submit --p 0.3 --L 10 --runs 100 --wait");
  EXPECT_EQ(CsvOf(lab, "results 1").size(), 1);
  Succeed(lab, "backup " + lab.File("backup.db"));

  for (Process* worker : workers) worker->Signal(SIGTERM);
  for (Process* worker : workers) EXPECT_EQ(worker->Wait().status, 0);
  lab.StartWorker();
  Succeed(lab, "submit --p 0.3 --L 10 --runs 100 --wait");
}

TEST(DescriptorLimitTest, TheServerOutlastsMoreConnectionsThanItCanHold) {
  Lab lab;
  lab.StartServer({}, {"prlimit", "--nofile=40"});
  std::vector<Descriptor> idle(60);
  for (Descriptor& connection : idle) connection = ConnectToLoopback(PortIn(lab.client_access()));
  EXPECT_TRUE(Eventually([&] { return Says(lab.server(), "new connections must wait"); }));
  idle.clear();
  Succeed(lab, kSmallJob);
}

TEST(DescriptorLimitTest, AServerWithNoRoomAtAllNamesTheLimit) {
  const Lab lab;
  const Outcome outcome = RunToEnd({"prlimit", "--nofile=20", Program("percolab-server"), "--dir",
                                    lab.dir(), "--listen", "127.0.0.1:0"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("raise ulimit -n 20"));
}

// Runs `percolab LINE` under `limit`, a flag of prlimit. Root is bound by no limit on threads, so
// it runs a copy of the programs as a user who has no others.
Outcome RunUnder(const std::string& limit, const std::string& line) {
  const TempDir dir;
  std::filesystem::permissions(dir.path(), std::filesystem::perms::all);
  for (const char* name : {"percolab", "percolab-server", "percolab-worker"}) {
    std::filesystem::copy(Program(name), dir / name);
  }
  const Words as_user =
      Typed(absl::StrCat("setpriv --clear-groups --regid=65534 --reuid=", 1'000'000 + getpid()));
  return RunToEnd(
      (getuid() == 0 ? as_user : Words()) + Words{"prlimit", limit, dir / "percolab"} + Typed(line),
      {"PERCOLAB_DIR=" + dir / "state"});
}

void ExpectTheUsualResultsUnder(const std::string& limit) {
  Lab lab;
  const Outcome outcome = RunUnder(limit, absl::StrCat(kSmallJob, " --threads 1000"));
  EXPECT_EQ(outcome.status, 0) << limit << "\n" << outcome.err;
  EXPECT_EQ(outcome.out, Succeed(lab, kSmallJob)) << limit;
}

TEST(ThreadLimitTest, RunGoesOnWithTheThreadsThatItCanGet) {
  if (getuid() != 0) GTEST_SKIP() << "this user's other processes would count";
  ExpectTheUsualResultsUnder(
      absl::StrCat("--nproc=", 54 + 4 * std::thread::hardware_concurrency()));
}

TEST(ThreadLimitTest, TooFewThreadsAreNamed) {
  if (getuid() != 0) GTEST_SKIP() << "this user's other processes would count";
  // Too few for the command, for its server, and for its worker.
  for (const int limit : {5, 18, 32}) {
    const Outcome outcome = RunUnder(absl::StrCat("--nproc=", limit), kSmallJob);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(absl::StrCat("too few threads (under ulimit -u ", limit)));
  }
}

TEST(MemoryLimitTest, RunFitsItsAddressSpaceOrNamesTheLimit) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "sanitizers map terabytes";
#endif
  ExpectTheUsualResultsUnder(absl::StrCat("--as=", 200'000 * 1024));
  ExpectTheUsualResultsUnder(absl::StrCat("--data=", 200'000 * 1024));
  const Outcome outcome = RunUnder(absl::StrCat("--data=", 15'000 * 1024), kSmallJob);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, testing::ContainsRegex("too little memory .*ulimit -d 15000"));
}

}  // namespace
}  // namespace percolab
