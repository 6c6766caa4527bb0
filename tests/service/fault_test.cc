// No fault may change a digit. PERCOLAB_FAULTS and PERCOLAB_FAULT_SEED choose a longer or another
// run.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <deque>
#include <filesystem>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "tests/end_to_end/client_calls.h"
#include "tests/harness/relay.h"
#include "tests/harness/scratch_watch.h"

namespace percolab {
namespace {

using testing::HasSubstr;

// Many replicas to a lease, with slopes; one replica, streamed; and more sizes than one report
// holds.
const Words kFaultJobs = {"--p 0.3,0.35 --L 2:20:3 --seed 1 --slopes",
                          "--p pc --L 10:600:log12 --seed 2",
                          "--dim 2 --model bond --p pc --L 1:600 --seed 3"};
const Words kQuickServer = {"--lease-time", "0.05s", "--worker-timeout", "1s"};

int Setting(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value == nullptr ? otherwise : std::stoi(value);
}

// kFaultJobs, kept from finishing until the faults are over.
class Campaign {
 public:
  // `client` is the command in front of a verb.
  explicit Campaign(Words client) : client_(std::move(client)) {
    for (const std::string& job : kFaultJobs) Call("submit --runs 1 " + job);
    KeepBusy();
  }

  Outcome Try(const std::string& line) const { return RunToEnd(client_ + Typed(line)); }

  std::string Call(const std::string& line) const {
    const Outcome outcome = Try(line);
    EXPECT_EQ(outcome.status, 0) << line << "\n" << outcome.err;
    return outcome.out;
  }

  // Extends the jobs that are near their end, and resumes any that the kills have paused.
  void KeepBusy() {
    const std::vector<CsvRow> jobs = ParseCsv(Call("jobs --format csv"));
    for (size_t i = 0; i < jobs.size(); ++i) {
      if (jobs[i]["state"] == "paused") Call(absl::StrCat("resume ", i + 1));
      if (jobs[i].Number("runs_total") - jobs[i].Number("runs_done") > kSteps[i]) continue;
      Call(absl::StrCat("extend ", i + 1, " --runs ", runs_[i] += kSteps[i]));
    }
  }

  void TellAll(const std::string& verb) const {
    // A finished job refuses a pause.
    for (size_t i = 0; i < kFaultJobs.size(); ++i) Try(absl::StrCat(verb, " ", i + 1));
  }

  void ExpectTheResultsOfAnUndisturbedRun() const {
    Lab calm;
    for (size_t i = 0; i < kFaultJobs.size(); ++i) {
      const std::string job = absl::StrCat(i + 1);
      Call("resume " + job);
      Call("wait " + job);
      // The more faults, the more runs there are to repeat.
      Process& run =
          calm.StartClient(Typed(absl::StrCat("run ", kFaultJobs[i], " --runs ", runs_[i])));
      EXPECT_EQ(run.Wait(kPatienceSeconds + 5.0 * Setting("PERCOLAB_FAULTS", 0)).status, 0)
          << run.err();
      EXPECT_TRUE(Call("results --format csv " + job) + Call("sizes --format csv " + job) ==
                  AllNumbers(calm, job))
          << kFaultJobs[i] << " --runs " << runs_[i];
    }
    for (const std::string line : {"slopes 1 --format csv", "blocks 1 --format csv"}) {
      EXPECT_TRUE(Call(line) == Succeed(calm, line)) << line;
    }
  }

 private:
  static constexpr std::array<int, 3> kSteps = {3000, 1, 20};

  const Words client_;
  std::array<int, 3> runs_ = {1, 1, 1};
};

// Leaves the server no descriptor to spare while `meanwhile` runs.
void WithoutDescriptors(const Process& server, rlim_t limit,
                        const std::function<void()>& meanwhile) {
  rlimit usual;
  ASSERT_EQ(prlimit(server.pid(), RLIMIT_NOFILE, nullptr, &usual), 0);
  const rlimit low = {limit, usual.rlim_max};
  ASSERT_EQ(prlimit(server.pid(), RLIMIT_NOFILE, &low, nullptr), 0);
  meanwhile();
  ASSERT_EQ(prlimit(server.pid(), RLIMIT_NOFILE, &usual, nullptr), 0);
}

// The ways to disturb the connection of worker 0, 1 or 2.
struct Links {
  std::function<void(int, bool)> block;  // So that nothing reaches the server, or no longer.
  std::function<void(int)> reset;
};

// Strikes the server and workers at seeded moments.
void InjectFaults(int faults, Campaign& campaign, Lab& lab,
                  const std::function<void()>& start_server,
                  const std::function<Process&(int)>& start_worker, const Links& links) {
  std::mt19937_64 random(Setting("PERCOLAB_FAULT_SEED", 1));
  const auto pause = [&](int most) {
    std::this_thread::sleep_for(std::chrono::milliseconds(random() % most));
  };
  std::array<Process*, 3> workers = {&start_worker(0), &start_worker(1), &start_worker(2)};
  std::array<int, 3> mend_at = {};
  std::map<std::string, int> tally;
  for (int fault = 1; fault <= faults + 1; ++fault) {
    for (int i = 0; i < 3; ++i) {
      if (mend_at[i] != fault && fault <= faults) continue;
      workers[i]->Signal(SIGCONT);
      links.block(i, false);
    }
    if (fault > faults) break;
    campaign.KeepBusy();
    pause(300);
    const int target = static_cast<int>(random() % 3);
    const uint64_t kind = random() % 16;
    EXPECT_TRUE(workers[target]->IsRunning()) << workers[target]->err();
    EXPECT_TRUE(lab.server().IsRunning()) << lab.server().err();
    if (kind < 3) {
      workers[target]->Signal(kind == 0 ? SIGTERM : SIGKILL);
      workers[target]->Signal(SIGCONT);
      workers[target] = &start_worker(target);
      ++tally[kind == 0 ? "worker stopped" : "worker killed"];
    } else if (kind < 6) {
      workers[target]->Signal(SIGSTOP);
      mend_at[target] = fault + 1 + static_cast<int>(random() % 10);
      ++tally["worker frozen"];
    } else if (kind < 9) {
      lab.server().Stop(SIGKILL);
      pause(100);
      start_server();
      ++tally["server killed"];
    } else if (kind < 10) {
      lab.server().Signal(SIGSTOP);
      pause(1500);
      lab.server().Signal(SIGCONT);
      ++tally["server frozen"];
    } else if (kind < 12) {
      WithoutDescriptors(lab.server(), 8 + random() % 40, [&] {
        links.reset(target);
        pause(600);
      });
      ++tally["descriptors used up"];
    } else if (kind < 14) {
      links.block(target, true);
      pause(200);
      campaign.TellAll("pause");
      links.reset(target);
      campaign.TellAll("resume");
      links.block(target, false);
      ++tally["paused across a cut"];
    } else {
      links.block(target, true);
      mend_at[target] = fault + 1 + static_cast<int>(random() % 10);
      ++tally["link cut"];
    }
  }
  for (const auto& [kind, count] : tally) std::cout << kind << ": " << count << "\n";
  std::cout << campaign.Call("jobs");
}

TEST(FaultTest, KillsAndFreezesChangeNoDigit) {
  Lab lab;
  lab.StartServer(kQuickServer);
  Campaign campaign({"env", "PERCOLAB_ACCESS=" + lab.client_access(), Program("percolab")});
  const uint16_t port = PortIn(lab.worker_access());
  std::array<Relay, 3> relays = {Relay(port), Relay(port), Relay(port)};
  InjectFaults(
      Setting("PERCOLAB_FAULTS", 30), campaign, lab, [&] { lab.StartServer(kQuickServer); },
      [&](int index) -> Process& {
        // Two of them share a scratch folder.
        const Words scratch = {"--scratch", lab.File("scratch"), "--checkpoint-every", "0.05s"};
        return lab.StartWorker(Words{"--server", relays[index].address()} +
                               (index < 2 ? scratch : Words()));
      },
      {[&](int index, bool on) { relays[index].HoldUpstream(on); },
       [&](int index) { relays[index].Cut(); }});
  campaign.ExpectTheResultsOfAnUndisturbedRun();
}

// Namespaces of the test's own, which need no root and end with it. The server has a small file
// system, and a link to each worker's network.
class IsolatedLabTest : public testing::Test {
 protected:
  void SetUp() override {
    if (RunToEnd({"unshare", "-Urnm", "true"}).status != 0)
      GTEST_SKIP() << "no user namespaces here";
    std::filesystem::create_directory(lab_.dir());
    Hold({"unshare", "-Urnm"});
    On(0, "mount -t tmpfs -o size=64m tmpfs " + lab_.dir());
    On(0, "ip link set lo up");
    for (int host = 1; host <= 3; ++host) {
      Hold(Enter(0) + Words{"unshare", "-n"});
      On(0, absl::StrCat("ip link add name to", host, " type veth peer name eth0 netns ",
                         hosts_[host].pid()));
      On(0, absl::StrCat("ip address add 192.0.2.", 4 * host + 1, "/30 dev to", host));
      On(host, absl::StrCat("ip address add 192.0.2.", 4 * host + 2, "/30 dev eth0"));
      On(0, absl::StrCat("ip link set dev to", host, " up"));
      On(host, "ip link set dev eth0 up");
    }
    StartServer();
    campaign_.emplace(Enter(0) + Words{"env", "PERCOLAB_DIR=" + lab_.dir(), Program("percolab")});
  }

  void Hold(const Words& unshare) {
    Process& holder =
        hosts_.emplace_back(unshare + Words{"sh", "-c", "echo ready; exec sleep infinity"});
    ASSERT_TRUE(Eventually([&] { return !holder.out().empty(); })) << holder.err();
  }

  Words Enter(int host) const {
    return {"nsenter",
            "-U",
            "-n",
            "-m",
            "--preserve-credentials",
            "-t",
            absl::StrCat(hosts_[host].pid())};
  }

  void On(int host, const std::string& command) const {
    const Outcome outcome = RunToEnd(Enter(host) + Typed(command));
    ASSERT_EQ(outcome.status, 0) << command << "\n" << outcome.err;
  }

  void StartServer() {
    lab_.StartServer(kQuickServer + Words{"--listen", "0.0.0.0:31160"}, Enter(0));
  }

  Process& StartWorker(int index) {
    return lab_.StartWorker({"--server", absl::StrCat("192.0.2.", 4 * index + 5)},
                            Enter(index + 1));
  }

  std::deque<Process> hosts_;  // The server's, then the workers'.
  Lab lab_;
  std::optional<Campaign> campaign_;
};

TEST_F(IsolatedLabTest, CutLinksChangeNoDigit) {
  InjectFaults(
      Setting("PERCOLAB_FAULTS", 20), *campaign_, lab_, [&] { StartServer(); },
      [&](int index) -> Process& { return StartWorker(index); },
      {[&](int index, bool down) {
         On(0, absl::StrCat("ip link set dev to", index + 1, down ? " down" : " up"));
       },
       // Where the kernel cannot end sockets, the stream ends by the worker's silence.
       [&](int index) { RunToEnd(Enter(index + 1) + Typed("ss --kill --tcp dport 31160")); }});
  campaign_->ExpectTheResultsOfAnUndisturbedRun();
}

TEST_F(IsolatedLabTest, AFullDiskChangesNoDigit) {
  for (int index = 0; index < 3; ++index) StartWorker(index);
  campaign_->Call("wait 2");
  campaign_->KeepBusy();
  // So that the log is empty, and has to grow.
  lab_.server().Stop(SIGTERM);
  StartServer();
  campaign_->Call("submit --dim 2 --p 0.5 --L 1:2000 --runs 1e6 --name bulky");
  RunToEnd(Enter(0) + Words{"cp", "/dev/zero", lab_.dir() + "/filler"});
  const auto says_so = [&] {
    return campaign_->Call("status bulky").find("disk is full") != std::string::npos;
  };
  ASSERT_TRUE(Eventually(says_so));
  EXPECT_THAT(lab_.server().err(), HasSubstr("disk is full"));
  EXPECT_FALSE(ParseCsv(campaign_->Call("results 2 --format csv")).empty());
  campaign_->Call("backup " + lab_.File("rescued.db"));

  StartServer();  // A crash on top of it.
  ASSERT_TRUE(Eventually(says_so));
  On(0, "rm " + lab_.dir() + "/filler");
  EXPECT_TRUE(Eventually([&] { return !says_so(); }));
  campaign_->Call("delete bulky");
  campaign_->ExpectTheResultsOfAnUndisturbedRun();
}

}  // namespace
}  // namespace percolab
