#include "common/system/scratch.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/text/text.h"

namespace percolab {
namespace {

constexpr std::chrono::days kCheckpointLife(14);
constexpr std::chrono::minutes kDraftLife(15);

// A twentieth of the disk stays free, up to this much: it may hold the database too.
constexpr uint64_t kDiskReserveBytes = uint64_t{1} << 30;

std::string CheckpointFileName(const CheckpointName& name) {
  return absl::StrCat("percolab-", absl::Hex(name.job_key, absl::kZeroPad16), "-", name.p_index,
                      "-", name.replica, ".checkpoint");
}

// That of a checkpoint, or of a draft for it.
std::optional<CheckpointName> NameInFileName(const std::string& file) {
  const std::vector<std::string> parts = absl::StrSplit(file, absl::ByAnyChar("-."));
  CheckpointName name;
  if (parts.size() < 5 || !absl::SimpleHexAtoi(parts[1], &name.job_key) ||
      !absl::SimpleAtoi(parts[2], &name.p_index) || !absl::SimpleAtoi(parts[3], &name.replica)) {
    return std::nullopt;
  }
  const std::string whole = CheckpointFileName(name);
  const bool is_draft = file.starts_with(whole + ".") && file.ends_with(".part");
  return file == whole || is_draft ? std::optional(name) : std::nullopt;
}

std::string OwnDraftEnding() { return absl::StrCat(".", HostName(), ".part"); }

// A writer holds a lock on its draft, but locks may not reach other hosts.
bool HasLostItsWriter(const std::string& draft) {
  if (!draft.ends_with(OwnDraftEnding())) return false;
  const Descriptor file(open(draft.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  return flock(file.get(), LOCK_SH | LOCK_NB) == 0;
}

absl::Status CheckRoom(const std::string& folder, uint64_t bytes) {
  struct statvfs disk = {};
  if (statvfs(folder.c_str(), &disk) != 0 || disk.f_blocks == 0) return absl::OkStatus();
  const uint64_t reserve =
      std::min<uint64_t>(kDiskReserveBytes, disk.f_blocks * disk.f_frsize / 20);
  if (bytes + reserve <= disk.f_bavail * disk.f_frsize) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the disk of ", Printable(folder), " has no room for ", FormatBytes(bytes)));
}

}  // namespace

absl::Status CheckScratch(const std::string& folder) {
  std::error_code ignored;
  std::filesystem::path present = std::filesystem::absolute(folder, ignored);
  while (present.has_relative_path() && !exists(present, ignored)) present = present.parent_path();
  // Only a trial tells: root passes any check of permissions, even in /proc.
  std::string trial = present / ".percolab-XXXXXX";
  if (mkdtemp(trial.data()) != nullptr) {
    rmdir(trial.c_str());
  } else if (errno != ENOSPC && errno != EDQUOT) {  // A full disk may have room later.
    return FileError("keep checkpoints in", folder);
  }
  return absl::OkStatus();
}

std::string CheckpointPath(const std::string& folder, const CheckpointName& name) {
  return absl::StrCat(folder, "/", CheckpointFileName(name));
}

CheckpointDraft::CheckpointDraft(const std::string& folder, const CheckpointName& name)
    : path_(CheckpointPath(folder, name)),
      draft_path_(absl::StrCat(path_, ".", absl::Hex(RandomWord()), OwnDraftEnding())),
      file_(open(draft_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {}

CheckpointDraft::~CheckpointDraft() {
  if (file_.is_open()) unlink(draft_path_.c_str());
}

absl::StatusOr<CheckpointDraft> CheckpointDraft::Create(const std::string& folder,
                                                        const CheckpointName& name,
                                                        uint64_t bytes) {
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  if (absl::Status room = CheckRoom(folder, bytes); !room.ok()) return room;
  CheckpointDraft draft(folder, name);
  if (!draft.file_.is_open()) return FileError("write", draft.path_);
  flock(draft.fd(), LOCK_EX | LOCK_NB);
  // Claims the room before another writer looks for it, where the file system can.
  fallocate(draft.fd(), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes));
  return draft;
}

absl::Status CheckpointDraft::Publish() {
  if (std::rename(draft_path_.c_str(), path_.c_str()) != 0) return FileError("write", path_);
  file_ = Descriptor();
  return absl::OkStatus();
}

std::vector<CheckpointName> SweepScratch(
    const std::string& folder, const std::function<bool(const CheckpointName&)>& is_obsolete) {
  std::vector<CheckpointName> kept;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; entry != end;
       entry.increment(error)) {
    const std::string path = entry->path();
    const std::optional<CheckpointName> name = NameInFileName(entry->path().filename());
    if (!name) continue;
    const auto written = entry->last_write_time(error);
    if (error) continue;
    const auto age = std::filesystem::file_time_type::clock::now() - written;
    const bool is_draft = path.ends_with(".part");
    if ((is_draft ? age > kDraftLife || HasLostItsWriter(path) : age > kCheckpointLife) ||
        (is_obsolete && is_obsolete(*name))) {
      unlink(path.c_str());
    } else if (!is_draft) {
      kept.push_back(*name);
    }
  }
  return kept;
}

}  // namespace percolab
