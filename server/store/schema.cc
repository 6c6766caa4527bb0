#include "server/store/schema.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <array>
#include <filesystem>

#include "absl/strings/str_cat.h"
#include "common/system/files.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"

namespace percolab {
namespace {

constexpr int64_t kApplicationId = 0x50524c42;  // "PRLB"

// Every BLOB ends in a CRC-32. The server reads `spec`, `coverage` and `sums`; the columns that
// repeat them as text or reals are for people with an SQL shell.
constexpr char kVersion1[] = R"sql(
CREATE TABLE jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT UNIQUE, model TEXT NOT NULL, dim INTEGER NOT NULL, rng TEXT NOT NULL,
  seed TEXT NOT NULL, runs INTEGER NOT NULL, state TEXT NOT NULL, pause_reason TEXT NOT NULL,
  submitted INTEGER NOT NULL, ended INTEGER NOT NULL,
  key INTEGER NOT NULL, engine_version INTEGER NOT NULL,
  spec BLOB NOT NULL  -- a percolab.v1.JobSpec
) STRICT;

CREATE TABLE points (
  job INTEGER NOT NULL, p_index INTEGER NOT NULL, p REAL NOT NULL,
  converged INTEGER NOT NULL, core_seconds REAL NOT NULL,
  coverage BLOB NOT NULL,  -- how many sizes of each replica the sums hold
  PRIMARY KEY (job, p_index)
) STRICT;

CREATE TABLE blocks (
  job INTEGER, p_index INTEGER, block INTEGER, L INTEGER,
  sums BLOB NOT NULL,  -- as in percolab.v1.Report
  PRIMARY KEY (job, p_index, block, L)
) STRICT, WITHOUT ROWID;

CREATE TABLE totals (
  job INTEGER, p_index INTEGER, L INTEGER,
  sums BLOB NOT NULL,  -- over all blocks
  runs INTEGER NOT NULL, smax_max INTEGER NOT NULL,
  density REAL, density_err REAL, clusters REAL, clusters_err REAL,
  clusters_open REAL, clusters_open_err REAL, smax REAL, smax_err REAL,
  smax_open REAL, smax_open_err REAL, chi REAL, chi_err REAL, chi_finite REAL, chi_finite_err REAL,
  n_inf REAL, n_inf_err REAL, n_wrap REAL, n_wrap_err REAL, wrap_x REAL, wrap_x_err REAL,
  wrap_any REAL, wrap_any_err REAL, wrap_all REAL, wrap_all_err REAL, span_x REAL, span_x_err REAL,
  PRIMARY KEY (job, p_index, L)
) STRICT, WITHOUT ROWID;

CREATE VIEW results AS
SELECT job, name, p, L, totals.runs AS runs,
  density, density_err, clusters, clusters_err, clusters_open, clusters_open_err, smax, smax_err,
  smax_open, smax_open_err, chi, chi_err, chi_finite, chi_finite_err, n_inf, n_inf_err,
  n_wrap, n_wrap_err, wrap_x, wrap_x_err, wrap_any, wrap_any_err, wrap_all, wrap_all_err,
  span_x, span_x_err, smax_max
FROM totals JOIN points USING (job, p_index) JOIN jobs ON jobs.id = job
ORDER BY job, p_index, L;
)sql";

// A job's `spec` may have a net, a dilution and slopes, which version 1 would read as a plain job.
constexpr char kVersion2[] = R"sql(
ALTER TABLE jobs ADD COLUMN net TEXT;  -- null for the hypercubic lattice
ALTER TABLE jobs ADD COLUMN dilution REAL NOT NULL DEFAULT 1;
ALTER TABLE jobs ADD COLUMN slopes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE jobs ADD COLUMN owner TEXT NOT NULL DEFAULT '';
)sql";

uint64_t FileBytes(const std::string& path) {
  std::error_code error;
  const uint64_t bytes = std::filesystem::file_size(path, error);
  return error ? 0 : bytes;
}

// A write-ahead log needs shared memory, which these do not give.
bool IsOnNetworkFileSystem(const std::string& path) {
  struct statfs system;
  if (statfs(path.c_str(), &system) != 0) return false;
  const auto type = static_cast<uint32_t>(system.f_type);
  constexpr uint32_t kLustre = 0x0bd00bd0;
  constexpr uint32_t kGpfs = 0x47504653;
  return type == NFS_SUPER_MAGIC || type == CIFS_SUPER_MAGIC || type == SMB2_SUPER_MAGIC ||
         type == AFS_SUPER_MAGIC || type == CEPH_SUPER_MAGIC || type == kLustre || type == kGpfs;
}

// SQLite would replay the log of a crashed server into a backup that was copied over its database.
absl::Status CheckLogBelongs(const std::string& path) {
  if (FileBytes(path + "-wal") == 0) return absl::OkStatus();
  const std::string header =
      ReadUpTo(Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)).get(), 19);
  if (header.size() == 19 && header[18] == 2) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "it is missing, damaged or restored, but the log of the earlier database is still there: "
      "move ",
      Printable(path), "-wal away"));
}

absl::Status Migrate(Database& database, size_t version, const OpenOptions& options) {
  if (version == options.migrations.size()) return absl::OkStatus();
  return database.Transaction([&] {
    for (const char* step : options.migrations.subspan(version)) {
      RETURN_IF_ERROR(database.Script(step));
    }
    return database.Script(absl::StrCat("PRAGMA application_id = ", kApplicationId,
                                        "; PRAGMA user_version = ", options.migrations.size()));
  });
}

// Under another name first, so that a file which is empty or half made is never one of ours.
absl::Status Create(const std::string& path, const OpenOptions& options) {
  const std::string draft = path + ".new";
  if (!Descriptor(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600)).is_open()) {
    return FileError("create", draft);
  }
  ASSIGN_OR_RETURN(Database database, Database::Open(draft, Database::Mode::kWrite));
  RETURN_IF_ERROR(database.Script("PRAGMA journal_mode = MEMORY"));
  RETURN_IF_ERROR(Migrate(database, 0, options));
  return rename(draft.c_str(), path.c_str()) == 0 ? absl::OkStatus() : FileError("create", path);
}

absl::StatusOr<size_t> CheckVersion(Database& database, const OpenOptions& options) {
  ASSIGN_OR_RETURN(const int64_t application, database.Integer("PRAGMA application_id"));
  ASSIGN_OR_RETURN(const int64_t version, database.Integer("PRAGMA user_version"));
  if (application != kApplicationId || version < 1) {
    return absl::FailedPreconditionError(
        "it is not a percolab database: move it away, or choose another --dir");
  }
  if (version > std::ssize(options.migrations)) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it has format version ", version, ", from a newer percolab, and this one reads up to ",
        options.migrations.size(), ": upgrade percolab"));
  }
  return version;
}

absl::Status Scan(Database& database) {
  RETURN_IF_ERROR(database.Run("PRAGMA quick_check(1)", {}, [](const SqlRow& row) {
    const std::string verdict = row.Text(0);
    return verdict == "ok" ? absl::OkStatus()
                           : DamageError(verdict.substr(verdict.rfind('\n') + 1));
  }));
  return database.Run(
      "SELECT spec FROM jobs UNION ALL SELECT coverage FROM points UNION ALL "
      "SELECT sums FROM blocks UNION ALL SELECT sums FROM totals",
      {}, [](const SqlRow& row) { return row.Unseal(0).status(); });
}

}  // namespace

std::span<const char* const> Migrations() {
  static constexpr std::array<const char*, 2> kMigrations = {kVersion1, kVersion2};
  return kMigrations;
}

absl::StatusOr<Database> OpenForWriting(const std::string& path, const OpenOptions& options) {
  RETURN_IF_ERROR(CheckLogBelongs(path));
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) RETURN_IF_ERROR(Create(path, options));
  if (!error && FileBytes(path) == 0) return DamageError("the file is empty");
  ASSIGN_OR_RETURN(Database database, Database::Open(path, Database::Mode::kWrite));
  ASSIGN_OR_RETURN(const size_t version, CheckVersion(database, options));
  if (FileBytes(path) <= options.scan_limit_bytes) RETURN_IF_ERROR(Scan(database));

  database.SetCheckpointOnClose(true);
  RETURN_IF_ERROR(database.Script(
      absl::StrCat("PRAGMA journal_mode = ", IsOnNetworkFileSystem(path) ? "TRUNCATE" : "WAL",
                   "; PRAGMA synchronous = FULL; PRAGMA cache_size = -32768; PRAGMA "
                   "journal_size_limit = 16777216")));
  RETURN_IF_ERROR(Migrate(database, version, options));
  // Opens the log now, so that readers need no new file when the disk is full.
  RETURN_IF_ERROR(database.Run("SELECT count(*) FROM jobs"));
  return database;
}

}  // namespace percolab
