#include "client/connection/local_server.h"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "common/system/limits.h"
#include "common/system/status_macros.h"

namespace percolab {
namespace {

// Returns what the server wrote to its standard error, which it closes once it is ready.
absl::StatusOr<std::string> StartPrivateServer(const std::string& dir, UserLock& lock) {
  std::string program = SiblingProgram("percolab-server");
  std::array<int, 2> ends;
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return FileError("start", program);
  const Descriptor from_server(ends[0]);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDERR_FILENO);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
  std::string private_flag = "--private";
  std::string dir_flag = "--dir=" + dir;
  std::array<char*, 4> arguments = {program.data(), private_flag.data(), dir_flag.data(), nullptr};
  pid_t pid = 0;
  const int error =
      posix_spawn(&pid, program.c_str(), &files, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
  errno = error;
  if (error != 0) return FileError("start", program + UnderLimits());
  lock.SetChild(pid);
  return ReadUpTo(from_server.get(), 4096);
}

}  // namespace

absl::StatusOr<LocalServer> UseLocalServer(const std::string& dir) {
  ASSIGN_OR_RETURN(UserLock lock, UserLock::Acquire(dir));
  absl::StatusOr<Access> access = FindServer(dir, Role::kClient);
  if (absl::IsNotFound(access.status())) {
    // Of two servers started at once, one fails, and both commands find the other.
    ASSIGN_OR_RETURN(const std::string complaint, StartPrivateServer(dir, lock));
    access = FindServer(dir, Role::kClient);
    if (absl::IsNotFound(access.status()) && complaint.empty()) {
      return absl::AbortedError("the private server died as it started" + UnderLimits());
    }
    if (absl::IsNotFound(access.status())) {
      return absl::FailedPreconditionError(
          absl::StripPrefix(absl::StripAsciiWhitespace(complaint), "percolab-server: "));
    }
  }
  if (!access.ok()) return access.status();
  return LocalServer{*std::move(access), std::move(lock)};
}

}  // namespace percolab
