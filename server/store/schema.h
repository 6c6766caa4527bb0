// The database's format, its versions, and the checks that a file passes before it is written to.
#ifndef SERVER_STORE_SCHEMA_H_
#define SERVER_STORE_SCHEMA_H_

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace percolab {

// Entry n is the SQL that takes version n to version n + 1; version 0 is empty. A released entry
// never changes: a new format is a new entry, and a new fixture in tests/data.
std::span<const char* const> Migrations();

struct OpenOptions {
  // Looking for damage reads the whole file. Above this size that is skipped, and damage shows
  // only when it is met.
  uint64_t scan_limit_bytes = UINT64_MAX;
  std::span<const char* const> migrations = Migrations();
};

// Opens the database at `path` for its one writer. Creates it if it is missing, and migrates it, in
// one transaction, if it is old. A damaged, foreign or newer file is refused and left as it is.
absl::StatusOr<Database> OpenForWriting(const std::string& path, const OpenOptions& options = {});

}  // namespace percolab

#endif  // SERVER_STORE_SCHEMA_H_
