#include "proto/access/state_dir.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <sstream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"

namespace percolab {
namespace {

enum LockByte { kServerByte, kGateByte, kUserByte };

// The lock file's text.
struct Holder {
  std::string kind;  // "lab" or "private"
  int pid = 0;
  std::string local_address;
  std::string host;

  bool is_private() const { return kind == "private"; }
  bool is_remote() const { return !host.empty() && host != HostName(); }
};

std::string LockPath(const std::string& dir) { return dir + "/percolab.lock"; }

// Locks of the open file, not of the process: closing another descriptor does not drop them.
bool SetLock(const Descriptor& file, LockByte byte, int16_t type, int command = F_OFD_SETLKW) {
  struct flock lock = {type, SEEK_SET, byte, 1, 0};
  while (fcntl(file.get(), command, &lock) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

// F_UNLCK, F_RDLCK or F_WRLCK.
int OthersLock(const Descriptor& file, LockByte byte) {
  struct flock lock = {F_WRLCK, SEEK_SET, byte, 1, 0};
  return fcntl(file.get(), F_OFD_GETLK, &lock) == 0 ? lock.l_type : F_UNLCK;
}

std::optional<Holder> ReadHolder(const Descriptor& file) {
  lseek(file.get(), 0, SEEK_SET);
  std::istringstream text(ReadUpTo(file.get(), 1024));
  Holder holder;
  text >> holder.kind >> holder.pid >> holder.local_address >> std::ws;
  std::getline(text, holder.host);
  struct stat status;
  const bool fresh = fstat(file.get(), &status) == 0 &&
                     std::time(nullptr) - status.st_mtime < 6 * ServerLock::kTouchSeconds;
  if (OthersLock(file, kServerByte) != F_UNLCK || (holder.is_remote() && fresh)) return holder;
  return std::nullopt;
}

absl::Status HeldError(const std::string& dir, const Holder& holder) {
  return absl::FailedPreconditionError(absl::StrCat(
      Printable(dir), " is in use by ",
      holder.is_private() ? "the private server of a percolab command" : "another percolab-server",
      " (pid ", holder.pid, " on host ", Printable(holder.host), "): ",
      holder.is_private() ? "wait for that command" : "stop it", ", or choose another --dir"));
}

absl::StatusOr<Descriptor> CreateLockFile(const std::string& dir) {
  std::error_code error;
  if (std::filesystem::create_directories(dir, error)) chmod(dir.c_str(), 0700);
  errno = error.value();
  if (error) return FileError("make the directory", dir);
  Descriptor file(open(LockPath(dir).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
  if (!file.is_open()) return FileError("open", LockPath(dir));
  return file;
}

// Always of one length and in place, so that it needs no new space on a full disk.
bool WriteHolder(const Descriptor& file, std::string text) {
  text += '\n';
  text.resize(512, ' ');
  return pwrite(file.get(), text.data(), text.size(), 0) == std::ssize(text);
}

}  // namespace

absl::StatusOr<std::string> ChooseStateDir(const std::string& flag) {
  if (!flag.empty()) return flag;
  for (const auto& [variable, rest] :
       {std::pair("PERCOLAB_DIR", ""), std::pair("XDG_STATE_HOME", "/percolab"),
        std::pair("HOME", "/.local/state/percolab")}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && *value != '\0') return absl::StrCat(value, rest);
  }
  return absl::InvalidArgumentError("HOME is not set: give --dir DIR or set PERCOLAB_DIR");
}

std::string AccessPath(const std::string& dir, Role role, bool is_private) {
  return absl::StrCat(dir, is_private ? "/private-" : "/", RoleName(role), ".json");
}

absl::StatusOr<Access> FindServer(const std::string& dir, Role role) {
  const Descriptor file(open(LockPath(dir).c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open() && errno != ENOENT) return FileError("open", LockPath(dir));
  std::optional<Holder> holder;
  if (file.is_open() && SetLock(file, kGateByte, F_RDLCK)) holder = ReadHolder(file);
  if (!holder || holder->host.empty()) {
    return absl::NotFoundError(absl::StrCat("no server runs on ", Printable(dir)));
  }
  if (holder->is_remote() && holder->is_private()) return HeldError(dir, *holder);
  ASSIGN_OR_RETURN(Access access, ReadAccessFile(AccessPath(dir, role, holder->is_private())));
  if (!holder->is_remote()) {
    access.address = holder->local_address;
  } else if (access.address.starts_with("127.") || access.address.starts_with("localhost:")) {
    return HeldError(dir, *holder);
  }
  return access;
}

bool HasPrivateServer(const std::string& dir) {
  const std::optional<Holder> holder =
      ReadHolder(Descriptor(open(LockPath(dir).c_str(), O_RDONLY | O_CLOEXEC)));
  return holder && holder->is_private();
}

absl::StatusOr<ServerLock> ServerLock::Acquire(const std::string& dir, bool is_private) {
  ASSIGN_OR_RETURN(Descriptor file, CreateLockFile(dir));
  if (!SetLock(file, kGateByte, F_WRLCK)) return FileError("lock", LockPath(dir));
  if (const std::optional<Holder> holder = ReadHolder(file)) return HeldError(dir, *holder);
  if (!SetLock(file, kServerByte, F_WRLCK, F_OFD_SETLK)) return FileError("lock", LockPath(dir));
  return ServerLock(std::move(file), is_private);
}

ServerLock::~ServerLock() {
  if (file_.is_open()) WriteHolder(file_, "");
}

absl::Status ServerLock::Announce(const std::string& local_address) {
  if (!WriteHolder(file_, absl::StrCat(is_private_ ? "private " : "lab ", getpid(), " ",
                                       local_address, " ", HostName()))) {
    return FileError("write", "the lock file");
  }
  SetLock(file_, kGateByte, F_UNLCK);
  return absl::OkStatus();
}

void ServerLock::Touch() { futimens(file_.get(), nullptr); }

void ServerLock::WhenUnused(void (*then)()) const {
  std::thread([then, file = Descriptor(fcntl(file_.get(), F_DUPFD_CLOEXEC, 0))] {
    SetLock(file, kUserByte, F_WRLCK);
    then();
  }).detach();
}

absl::StatusOr<UserLock> UserLock::Acquire(const std::string& dir) {
  ASSIGN_OR_RETURN(Descriptor file, CreateLockFile(dir));
  if (!SetLock(file, kUserByte, F_RDLCK)) return FileError("lock", LockPath(dir));
  return UserLock(std::move(file));
}

UserLock::~UserLock() {
  if (!file_.is_open()) return;
  SetLock(file_, kUserByte, F_UNLCK);
  for (int milliseconds = 0; milliseconds < 5000; ++milliseconds) {
    const std::optional<Holder> holder = ReadHolder(file_);
    const bool is_ending = holder && holder->is_private() && !holder->is_remote() &&
                           OthersLock(file_, kUserByte) != F_RDLCK;
    const bool child_lives = child_ != 0 && waitpid(child_, nullptr, WNOHANG) == 0;
    const bool child_is_ending = child_lives && (!holder || holder->pid != child_);
    if (!is_ending && !child_is_ending) return;
    usleep(1000);
  }
}

}  // namespace percolab
