#include "server/store/rows.h"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <mutex>
#include <semaphore>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "proto/messages.h"
#include "server/statistics/means.h"
#include "server/statistics/slopes.h"

namespace percolab {
namespace {

// The longest row, of 47 size bins with errors or cross means, takes under 1,000 bytes.
constexpr uint32_t kRowsPerPage = 4096;

absl::StatusOr<Sums> ReadSums(const SqlRow& row, int column) {
  ASSIGN_OR_RETURN(const std::string_view bytes, row.Unseal(column));
  std::optional<Sums> sums = DecodeSums(bytes);
  if (!sums) return DamageError("some sums are garbled");
  return *std::move(sums);
}

absl::StatusOr<Sums> QuerySums(Database& database, const std::string& sql,
                               const std::vector<SqlValue>& key) {
  Sums sums;
  RETURN_IF_ERROR(database.Run(sql, key, [&](const SqlRow& row) -> absl::Status {
    ASSIGN_OR_RETURN(sums, ReadSums(row, 0));
    return absl::OkStatus();
  }));
  return sums;
}

// A (p, L) of a job, such as where a page starts. A token names the job too, in case "last" changes
// between pages.
struct Position {
  uint64_t job = 0;
  uint32_t p_index = 0;
  uint32_t size = 0;
};

absl::StatusOr<Position> StartOfPage(Database& database, const v1::RowsRequest& request) {
  Position start = {0, request.p_index(), 0};
  const std::vector<std::string> parts = absl::StrSplit(request.page_token(), ':');
  if (!request.page_token().empty() &&
      (parts.size() != 3 || !absl::SimpleAtoi(parts[1], &start.p_index) ||
       !absl::SimpleAtoi(parts[2], &start.size))) {
    return BadPageToken(request.page_token());
  }
  ASSIGN_OR_RETURN(start.job, FindJobId(database, parts.size() == 3 ? parts[0] : request.job()));
  return start;
}

using CellVisitor =
    std::function<absl::Status(Database&, const Position&, const GridCell&, const Sums& total)>;

// Visits up to `limit` of the requested (p, L), and sets the token that leads to the rest.
absl::Status VisitCells(const std::string& path, const v1::RowsRequest& request, uint32_t limit,
                        std::string& next_page_token, const CellVisitor& visit) {
  // Each takes two descriptors, for which the listener keeps room.
  static std::counting_semaphore<> readers(3);
  while (!readers.try_acquire_for(std::chrono::milliseconds(50))) {
  }
  const absl::Cleanup leave = [] { readers.release(); };
  ASSIGN_OR_RETURN(Database database, Database::Open(path, Database::Mode::kRead));
  return database.Transaction([&]() -> absl::Status {
    ASSIGN_OR_RETURN(const Position start, StartOfPage(database, request));
    v1::JobSpec spec;
    RETURN_IF_ERROR(database.Run("SELECT spec FROM jobs WHERE id = ?", {start.job},
                                 [&](const SqlRow& row) -> absl::Status {
                                   ASSIGN_OR_RETURN(spec, ReadSpec(row, 0));
                                   return absl::OkStatus();
                                 }));
    const uint32_t last_p = spec.p_size() - 1;
    if (request.p_index() > last_p) {
      return absl::InvalidArgumentError(
          absl::StrCat("p_index is ", request.p_index(), ": it must be from 0 to ", last_p));
    }
    const Model model = ModelOf(spec);
    uint32_t seen = 0;
    return database.Run(
        "SELECT p_index, L, sums FROM totals WHERE job = ? AND (p_index, L) >= (?, ?) "
        "AND p_index <= ? AND L >= ? ORDER BY p_index, L LIMIT ?",
        {start.job, start.p_index, start.size, request.has_p_index() ? request.p_index() : last_p,
         request.min_size(), limit + 1},
        [&](const SqlRow& row) -> absl::Status {
          const Position at = {start.job, static_cast<uint32_t>(row.Integer(0)),
                               static_cast<uint32_t>(row.Integer(1))};
          if (++seen > limit) {
            next_page_token = absl::StrCat(at.job, ":", at.p_index, ":", at.size);
            return absl::OkStatus();
          }
          ASSIGN_OR_RETURN(const Sums total, ReadSums(row, 2));
          return visit(database, at, {model, spec.p(static_cast<int>(at.p_index)), at.size}, total);
        });
  });
}

template <typename Page, typename Row>
absl::Status ReadTotalsPage(const std::string& path, const v1::RowsRequest& request, Page& page,
                            Row (*make_row)(const GridCell&, const Sums&)) {
  return VisitCells(path, request, kRowsPerPage, *page.mutable_next_page_token(),
                    [&](Database&, const Position&, const GridCell& cell, const Sums& total) {
                      *page.add_rows() = make_row(cell, total);
                      return absl::OkStatus();
                    });
}

absl::Status AppendBlockRows(Database& database, const Position& at, const GridCell& cell,
                             BlockRows& rows) {
  for (uint32_t block = 0; block < kBlocks; ++block) {
    ASSIGN_OR_RETURN(const Sums sums, ReadBlock(database, at.job, at.p_index, block, at.size));
    if (sums.runs > 0) *rows.Add() = MakeBlockRow(cell, block, sums);
  }
  return absl::OkStatus();
}

absl::StatusOr<Descriptor> CopyInto(Database& database, std::string draft) {
  Descriptor copy(mkostemp(draft.data(), O_CLOEXEC));
  if (!copy.is_open()) return FileError("create", draft);
  const absl::Status status = database.Run("VACUUM INTO ?", {draft});
  unlink(draft.c_str());
  RETURN_IF_ERROR(status);
  return copy;
}

}  // namespace

absl::Status BadPageToken(const std::string& token) {
  return absl::InvalidArgumentError(absl::StrCat("page_token is ", Quoted(token),
                                                 ": it must be empty or come from the last page"));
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

absl::Status ReadPage(const std::string& path, const v1::RowsRequest& request,
                      v1::ResultsPage& page) {
  return ReadTotalsPage(path, request, page, MakeResultRow);
}

absl::Status ReadPage(const std::string& path, const v1::RowsRequest& request,
                      v1::SizesPage& page) {
  return ReadTotalsPage(path, request, page, MakeSizesRow);
}

absl::Status ReadPage(const std::string& path, const v1::RowsRequest& request,
                      v1::BlocksPage& page) {
  return VisitCells(path, request, kRowsPerPage / kBlocks, *page.mutable_next_page_token(),
                    [&](Database& database, const Position& at, const GridCell& cell, const Sums&) {
                      return AppendBlockRows(database, at, cell, *page.mutable_rows());
                    });
}

absl::Status ReadSlopesPage(const std::string& path, const v1::RowsRequest& request,
                            v1::ResultsPage& page) {
  return VisitCells(path, request, kRowsPerPage / 16, *page.mutable_next_page_token(),
                    [&](Database& database, const Position& at, const GridCell& cell,
                        const Sums& total) -> absl::Status {
                      if (total.cross.empty()) {
                        return absl::FailedPreconditionError(absl::StrCat(
                            "job ", at.job, " keeps no cross sums: submit it again with --slopes"));
                      }
                      BlockRows blocks;
                      RETURN_IF_ERROR(AppendBlockRows(database, at, cell, blocks));
                      *page.add_rows() = MakeSlopesRow(cell, total, blocks);
                      return absl::OkStatus();
                    });
}

absl::StatusOr<Descriptor> CopyDatabase(const std::string& path) {
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  ASSIGN_OR_RETURN(Database database, Database::Open(path, Database::Mode::kRead));
  absl::StatusOr<Descriptor> copy = CopyInto(database, path + "-scratch-XXXXXX");
  if (!absl::IsResourceExhausted(copy.status())) return copy;
  // A full disk is just when a backup is wanted, and it may hold /tmp too. /dev/shm is memory.
  std::error_code ignored;
  for (const auto& dir : {std::filesystem::temp_directory_path(ignored), {"/dev/shm"}}) {
    copy = CopyInto(database, dir / "percolab-backup-XXXXXX");
    if (copy.ok()) return copy;
  }
  return absl::ResourceExhaustedError(
      "the server has no space for a copy of its database: free some, or set its TMPDIR to a "
      "folder on another disk");
}

}  // namespace percolab
