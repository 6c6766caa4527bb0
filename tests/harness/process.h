// Child processes for tests and benchmarks. A failure of the harness itself throws.
#ifndef TESTS_HARNESS_PROCESS_H_
#define TESTS_HARNESS_PROCESS_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/system/files.h"

namespace percolab {

using Words = std::vector<std::string>;

Words operator+(Words first, const Words& second);

// How long a test waits for something that must happen. Long, since machines can be busy.
inline constexpr double kPatienceSeconds = 120;

// Polls `condition` until it holds (true) or the time is up (false).
bool Eventually(const std::function<bool()>& condition, double seconds = kPatienceSeconds);

// The path of "percolab", "percolab-server" or "percolab-worker" in this build.
std::string Program(const std::string& name);

struct Outcome {
  int status = 0;  // The exit status, or 128 + the signal.
  std::string out;
  std::string err;
};

// Runs `command` (looked up in PATH) with no input and its output captured. It gets this process's
// environment without PERCOLAB_* and SLURM_*, plus `environment` ("NAME=value"). It is killed by
// the destructor, or if the thread that started it ends.
class Process {
 public:
  explicit Process(const Words& command, const Words& environment = {});
  Process(const Process&) = delete;
  ~Process();

  int pid() const { return pid_; }
  bool IsRunning();
  void Signal(int signal);  // SIGSTOP freezes it, SIGCONT thaws it.

  // Waits for the end. Kills it after `seconds`, which shows as status 137.
  Outcome Wait(double seconds = kPatienceSeconds);
  Outcome Stop(int signal);  // Signal, then Wait.

  // The output so far.
  std::string out() const;
  std::string err() const;

 private:
  Descriptor out_;
  Descriptor err_;
  int pid_;
  std::optional<int> status_;
};

Outcome RunToEnd(const Words& command, const Words& environment = {});

// A new directory, removed with its contents by the destructor.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  ~TempDir();

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

// Empty if the file is missing.
std::string ReadFile(const std::string& path);
void WriteFile(const std::string& path, const std::string& content);

}  // namespace percolab

#endif  // TESTS_HARNESS_PROCESS_H_
