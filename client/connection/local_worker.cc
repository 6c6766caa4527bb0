#include "client/connection/local_worker.h"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "common/system/limits.h"
#include "common/text/text.h"

namespace percolab {

absl::Status LocalWorker::Start(std::vector<std::string> flags) {
  std::string program = SiblingProgram("percolab-worker");
  if (access(program.c_str(), X_OK) != 0) return FileError("start", program);
  std::vector<char*> words = {program.data()};
  for (std::string& flag : flags) words.push_back(flag.data());
  words.push_back(nullptr);
  log_ = Descriptor(memfd_create("worker-log", MFD_CLOEXEC));

  // It stays in our process group, so that Ctrl-Z stops the computing too.
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) return FileError("start", program + UnderLimits());
  if (child == 0) {
    std::signal(SIGTERM, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    dup2(log_.get(), STDOUT_FILENO);
    dup2(log_.get(), STDERR_FILENO);
    if (getppid() == parent) execv(words[0], words.data());
    _exit(1);
  }
  pid_ = child;
  return absl::OkStatus();
}

absl::Status LocalWorker::CheckAlive() {
  int outcome = 0;
  if (pid_ == 0 || waitpid(pid_, &outcome, WNOHANG) != pid_) return absl::OkStatus();
  pid_ = 0;
  if (WIFSIGNALED(outcome)) {
    return absl::AbortedError(
        absl::StrCat("the worker died (", strsignal(WTERMSIG(outcome)), ")", UnderLimits(),
                     WTERMSIG(outcome) == SIGKILL ? ": if memory ran out, lower --memory" : ""));
  }
  constexpr off_t kTailBytes = 1000;
  lseek(log_.get(), std::max<off_t>(lseek(log_.get(), 0, SEEK_END) - kTailBytes, 0), SEEK_SET);
  std::string tail = ReadUpTo(log_.get(), kTailBytes);
  absl::StripAsciiWhitespace(&tail);
  tail.erase(0, tail.rfind('\n') + 1);
  return absl::AbortedError(tail.empty() ? "the worker was stopped" : Printable(tail));
}

void LocalWorker::Stop() {
  if (pid_ == 0) return;
  kill(pid_, SIGTERM);
  kill(pid_, SIGCONT);
  waitpid(std::exchange(pid_, 0), nullptr, 0);
}

}  // namespace percolab
