#include "server/store/rows.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"

namespace percolab {
namespace {

absl::StatusOr<Sums> QuerySums(Database& database, const std::string& sql,
                               const std::vector<SqlValue>& key) {
  Sums sums;
  RETURN_IF_ERROR(database.Run(sql, key, [&](const SqlRow& row) -> absl::Status {
    ASSIGN_OR_RETURN(sums, ReadSums(row, 0));
    return absl::OkStatus();
  }));
  return sums;
}

}  // namespace

absl::StatusOr<Sums> ReadSums(const SqlRow& row, int column) {
  ASSIGN_OR_RETURN(const std::string_view bytes, row.Unseal(column));
  std::optional<Sums> sums = DecodeSums(bytes);
  if (!sums) return DamageError("some sums are garbled");
  return *std::move(sums);
}

absl::StatusOr<uint64_t> FindJobId(Database& database, const std::string& reference) {
  const std::string text(absl::StripAsciiWhitespace(reference));
  const bool is_last = absl::EqualsIgnoreCase(text, "last");
  uint64_t number = 0;
  if (!std::all_of(text.begin(), text.end(), absl::ascii_isdigit) ||
      !absl::SimpleAtoi(text, &number)) {
    number = 0;
  }
  ASSIGN_OR_RETURN(
      const int64_t id,
      is_last ? database.Integer("SELECT max(id) FROM jobs")
              : database.Integer("SELECT id FROM jobs WHERE id = ? OR name = ?", {number, text}));
  if (id != 0) return id;
  return absl::NotFoundError(
      is_last ? "there is no job yet: start one with `percolab run` or `percolab submit`"
              : absl::StrCat("there is no job ", Quoted(text), ": `percolab jobs` lists them"));
}

absl::StatusOr<v1::JobSpec> ReadSpec(const SqlRow& row, int column) {
  ASSIGN_OR_RETURN(const std::string_view bytes, row.Unseal(column));
  v1::JobSpec spec;
  if (!spec.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) || spec.p().empty() ||
      spec.sizes().empty()) {
    return DamageError("a job is garbled");
  }
  return spec;
}

absl::StatusOr<Sums> ReadTotal(Database& database, uint64_t job, uint32_t p_index, uint32_t size) {
  return QuerySums(database, "SELECT sums FROM totals WHERE (job, p_index, L) = (?, ?, ?)",
                   {job, p_index, size});
}

absl::StatusOr<Sums> ReadBlock(Database& database, uint64_t job, uint32_t p_index, uint32_t block,
                               uint32_t size) {
  return QuerySums(database,
                   "SELECT sums FROM blocks WHERE (job, p_index, block, L) = (?, ?, ?, ?)",
                   {job, p_index, block, size});
}

absl::Status VisitBlock(Database& database, const BlockName& name, uint32_t first, uint32_t last,
                        const std::function<void(uint32_t size, Sums)>& visit) {
  return database.Run(
      "SELECT L, sums FROM blocks WHERE (job, p_index, block) = (?, ?, ?) AND L BETWEEN ? AND ? "
      "ORDER BY L",
      {name.job, name.p_index, name.block, first, last}, [&](const SqlRow& row) -> absl::Status {
        ASSIGN_OR_RETURN(Sums sums, ReadSums(row, 1));
        visit(static_cast<uint32_t>(row.Integer(0)), std::move(sums));
        return absl::OkStatus();
      });
}

}  // namespace percolab
