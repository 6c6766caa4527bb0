#include "server/store/opening.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "common/system/files.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"

namespace percolab {
namespace {

uint64_t FileBytes(const std::string& path) {
  std::error_code error;
  const uint64_t bytes = std::filesystem::file_size(path, error);
  return error ? 0 : bytes;
}

// These give no memory that hosts share, as the index of a write-ahead log would need.
bool IsOnNetworkFileSystem(const std::string& path) {
  struct statfs system;
  if (statfs(path.c_str(), &system) != 0) return false;
  const auto type = static_cast<uint32_t>(system.f_type);
  constexpr uint32_t kLustre = 0x0bd00bd0;
  constexpr uint32_t kGpfs = 0x47504653;
  return type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC ||
         type == AFS_SUPER_MAGIC || type == CEPH_SUPER_MAGIC || type == kLustre || type == kGpfs;
}

// The first 32 bytes of one of SQLite's files, padded with zeros.
class FileHeader {
 public:
  explicit FileHeader(const std::string& path)
      : bytes_(ReadUpTo(Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)).get(), 32)) {
    bytes_.resize(32);
  }

  // Of a database.
  bool uses_log() const { return bytes_[18] == 2; }
  uint64_t commits() const { return Number(24, 4); }  // A backup has one.

  // Of a rollback journal.
  bool is_unfinished() const { return bytes_[0] != 0; }
  uint64_t database_bytes() const { return Number(16, 4) * Number(24, 4); }

 private:
  uint64_t Number(size_t offset, size_t length) const {
    uint64_t number = 0;
    for (const char byte : bytes_.substr(offset, length))
      number = number << 8 | static_cast<uint8_t>(byte);
    return number;
  }

  std::string bytes_;
};

// SQLite would replay what a crashed server left into a backup that was copied over its database.
// Release 1.0.0 kept a rollback journal on network file systems, and never shrank the file.
absl::Status CheckLeftoversBelong(const std::string& path) {
  const FileHeader database(path);
  const FileHeader journal(path + "-journal");
  const char* stale = nullptr;
  if (FileBytes(path + "-wal") > 0 && !database.uses_log()) stale = "-wal";
  if (journal.is_unfinished() && (database.uses_log() || database.commits() <= 1 ||
                                  journal.database_bytes() > FileBytes(path))) {
    stale = "-journal";
  }
  if (stale == nullptr) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "it is missing, damaged or restored, but the log of the earlier database is still there: "
      "move ",
      Printable(path), stale, " away"));
}

// Under another name first, so that a file which is empty or half made is never one of ours.
absl::Status Create(const std::string& path, const OpenOptions& options) {
  const std::string draft = path + ".new";
  if (!Descriptor(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600)).is_open()) {
    return FileError("create", draft);
  }
  ASSIGN_OR_RETURN(Database database, Database::Open(draft, Database::Mode::kWrite));
  RETURN_IF_ERROR(database.Script("PRAGMA journal_mode = MEMORY; PRAGMA auto_vacuum = FULL"));
  RETURN_IF_ERROR(Migrate(database, options.migrations));
  return rename(draft.c_str(), path.c_str()) == 0 ? absl::OkStatus() : FileError("create", path);
}

// With a log, readers and the writer never wait for each other.
absl::Status UseLog(Database& database) {
  ASSIGN_OR_RETURN(std::string mode, database.Text("PRAGMA journal_mode"));
  if (mode == "wal") return absl::OkStatus();
  // Only the header changes. A journal for that would need space, and could be left behind.
  RETURN_IF_ERROR(database.Script("PRAGMA journal_mode = MEMORY"));
  ASSIGN_OR_RETURN(mode, database.Text("PRAGMA journal_mode = WAL"));
  if (mode != "wal") return absl::InternalError("the server cannot keep a log for its database");
  return absl::OkStatus();
}

absl::StatusOr<Database> OpenAs(const std::string& path, Database::Mode mode,
                                const OpenOptions& options) {
  ASSIGN_OR_RETURN(Database database, Database::Open(path, mode));
  RETURN_IF_ERROR(CheckVersion(database, options.migrations));
  if (FileBytes(path) <= options.scan_limit_bytes) RETURN_IF_ERROR(Scan(database));

  database.SetCheckpointOnClose(true);
  RETURN_IF_ERROR(
      database.Script("PRAGMA synchronous = FULL; PRAGMA cache_size = -32768; "
                      "PRAGMA journal_size_limit = 16777216; PRAGMA secure_delete = FAST"));
  const absl::Status prepared = PrepareToWrite(database, options.migrations);
  if (!absl::IsResourceExhausted(prepared)) RETURN_IF_ERROR(prepared);
  // Opens the log now, so that readers need no new file when the disk is full.
  RETURN_IF_ERROR(database.Run("SELECT count(*) FROM jobs"));
  return database;
}

}  // namespace

absl::Status PrepareToWrite(Database& database, MigrationList migrations) {
  RETURN_IF_ERROR(UseLog(database));
  return Migrate(database, migrations);
}

absl::StatusOr<Database> OpenForWriting(const std::string& path, const OpenOptions& options) {
  RETURN_IF_ERROR(CheckLeftoversBelong(path));
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) RETURN_IF_ERROR(Create(path, options));
  if (!error && FileBytes(path) == 0) return DamageError("the file is empty");
  if (!options.is_on_network.value_or(IsOnNetworkFileSystem(path))) {
    absl::StatusOr<Database> database = OpenAs(path, Database::Mode::kWrite, options);
    // There may be no space for the log's shared index, or no way to map it.
    const absl::Status& status = database.status();
    if (!absl::IsResourceExhausted(status) && !absl::IsInternal(status)) return database;
  }
  return OpenAs(path, Database::Mode::kWriteAlone, options);
}

}  // namespace percolab
