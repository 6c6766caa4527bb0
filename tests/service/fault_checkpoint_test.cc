// No fault around a checkpoint may change a digit.
#include <gmock/gmock.h>

#include <csignal>
#include <random>

#include "tests/end_to_end/client_calls.h"
#include "tests/harness/scratch_watch.h"

namespace percolab {
namespace {

class CheckpointFaultTest : public testing::Test {
 protected:
  Process& StartWorker(const std::string& every = "0.001s") {
    // The kills may have paused the job.
    for (const char* verb : {"pause", "resume"}) Succeed(lab_, std::string(verb) + " 1");
    return lab_.StartWorker({"--scratch", scratch_, "--checkpoint-every", every});
  }

  // Returns once the worker has said `note`, written a checkpoint and been killed. It dies with a
  // file half written, or with none.
  void Kill(Process& worker, const std::string& note, bool in_mid_checkpoint) {
    const auto has_said_it = [&] { return worker.err().find(note) != std::string::npos; };
    ASSERT_TRUE(Eventually(has_said_it)) << worker.err();
    const std::string process = "/proc/" + std::to_string(worker.pid());
    bool has_written = false;
    ASSERT_TRUE(Eventually([&] {
      worker.Signal(SIGSTOP);
      Eventually([&] { return ReadFile(process + "/stat").find(") T ") != std::string::npos; });
      const bool is_writing = !FilesIn(scratch_, ".part").empty();
      has_written |= is_writing;
      if (has_written && is_writing == in_mid_checkpoint &&
          !FilesIn(scratch_, ".checkpoint").empty())
        return true;
      worker.Signal(SIGCONT);
      return false;
    }));
    worker.Stop(SIGKILL);
  }

  void Damage(bool cut_short) {
    for (const std::string& path : FilesIn(scratch_, ".checkpoint")) {
      std::string bytes = ReadFile(path);
      const size_t place = random_() % bytes.size();
      bytes[place] ^= 1;
      WriteFile(path, cut_short ? bytes.substr(0, place) : bytes);
    }
  }

  Lab lab_;
  const std::string scratch_ = lab_.File("scratch");
  std::mt19937_64 random_{1};
};

TEST_F(CheckpointFaultTest, KillsAndDamageChangeNoDigit) {
  const std::string job = " --p pc --L 10:700:log12 --runs 4 --seed 2";
  lab_.StartServer({"--lease-time", "0.05s"});
  Succeed(lab_, "submit" + job);
  Kill(StartWorker(), "joined", /*in_mid_checkpoint=*/false);
  for (const bool cut_short : {false, true}) {
    Kill(StartWorker(), "going on from", /*in_mid_checkpoint=*/true);
    Kill(StartWorker(), "going on from", /*in_mid_checkpoint=*/false);
    Damage(cut_short);
    Kill(StartWorker(), cut_short ? "it is cut short" : "it is damaged",
         /*in_mid_checkpoint=*/true);
  }

  // More workers than replicas, so that two of them write one file.
  StartWorker("0.05s");
  for (int i = 0; i < 4; ++i)
    lab_.StartWorker({"--scratch", scratch_, "--checkpoint-every", "0.05s"});
  Succeed(lab_, "wait 1");
  Lab calm;
  Succeed(calm, "run" + job);
  EXPECT_EQ(AllNumbers(lab_, "1"), AllNumbers(calm, "1"));
  EXPECT_TRUE(Eventually([&] { return FilesIn(scratch_).empty(); }));
}

}  // namespace
}  // namespace percolab
