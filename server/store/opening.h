// Opening the database on whatever disk it lies: local or shared, full or not, after any crash.
#ifndef SERVER_STORE_OPENING_H_
#define SERVER_STORE_OPENING_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/schema.h"

namespace percolab {

struct OpenOptions {
  // Looking for damage reads the whole file. Above this size that is skipped, and damage shows
  // only when it is met.
  uint64_t scan_limit_bytes = UINT64_MAX;
  MigrationList migrations = Migrations();
  std::optional<bool> is_on_network = std::nullopt;  // By default, as the file system says.
};

// Opens the database at `path` for its one writer. Creates it if it is missing, and migrates it if
// it is old. A damaged, foreign or newer file is refused and left as it is. A full disk is no
// error: the database can then be read.
absl::StatusOr<Database> OpenForWriting(const std::string& path, const OpenOptions& options = {});

// Does what OpenForWriting had no space for. Call it before each write; as a rule it does nothing.
absl::Status PrepareToWrite(Database& database, MigrationList migrations = Migrations());

}  // namespace percolab

#endif  // SERVER_STORE_OPENING_H_
