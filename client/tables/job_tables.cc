#include "client/tables/job_tables.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/tables/job_text.h"
#include "common/text/text.h"
#include "proto/messages.h"

namespace percolab {
namespace {

void AppendEstimate(const v1::Estimate& estimate, std::vector<Cell>& cells) {
  cells.emplace_back(estimate.mean());
  cells.push_back(estimate.has_error() ? Cell(estimate.error()) : Cell());
}

Cell SecondsCell(double seconds, bool known = true) {
  return known ? Cell(Worded{seconds, FormatTimeSpan(absl::Seconds(seconds))}) : Cell();
}

Cell BytesCell(uint64_t bytes) { return Worded{static_cast<double>(bytes), FormatBytes(bytes)}; }

Cell RateCell(double per_second) { return Worded{per_second, FormatRate(per_second)}; }

Cell TimeCell(int64_t unix_seconds) {
  if (unix_seconds == 0) return {};
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(unix_seconds),
                          absl::UTCTimeZone());
}

// Column names beside their cells, so that the two cannot drift apart.
using NamedCells = std::vector<std::pair<const char*, Cell>>;

NamedCells JobCells(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  return {{"id", job.id()},
          {"name", spec.name()},
          {"state", StateName(job.state())},
          {"progress", Worded{job.fraction_done(), PerCentDone(job)}},
          {"time_left", SecondsCell(job.seconds_left(), job.has_seconds_left())},
          {"model", std::string(KindName(ModelOf(spec).kind()))},
          {"dim", uint64_t{spec.dim()}},
          {"rng", std::string(RngName(FromMessage(spec.rng())))},
          {"p", TypedProbabilities(spec)},
          {"L", TypedSizes(spec)},
          {"L_max", uint64_t{spec.sizes().empty() ? 0 : *spec.sizes().rbegin()}},
          {"runs", spec.runs()},
          {"seed", spec.seed()},
          {"share", uint64_t{spec.share()}},
          {"until", TypedUntil(spec)},
          {"runs_done", job.runs_done()},
          {"runs_total", job.runs_total()},
          {"threads", uint64_t{job.threads()}},
          {"sites_per_s", RateCell(job.sites_per_second())},
          {"core_time", SecondsCell(job.core_seconds())},
          {"memory", BytesCell(job.replica_bytes())},
          {"submitted", TimeCell(job.submitted_unix_seconds())},
          {"ended", TimeCell(job.ended_unix_seconds())},
          {"engine_version", uint64_t{job.engine_version()}},
          {"reason", job.reason()}};
}

NamedCells WorkerCells(const v1::Worker& worker) {
  return {{"host", worker.host()},
          {"pid", uint64_t{worker.pid()}},
          {"simd", worker.code_path()},
          {"threads", uint64_t{worker.threads()}},
          {"busy", uint64_t{worker.busy_threads()}},
          {"memory", BytesCell(worker.memory_bytes())},
          {"sites_per_s", RateCell(worker.sites_per_second())},
          {"runs_done", worker.runs_done()},
          {"connected", SecondsCell(worker.connected_seconds())},
          {"silent", SecondsCell(worker.silent_seconds())},
          {"time_left", SecondsCell(worker.seconds_left(), worker.has_seconds_left())},
          {"jobs", absl::StrJoin(worker.jobs(), " ")}};
}

template <typename Messages, typename Message>
Table TableOfMessages(const Messages& messages, NamedCells (*cells_of)(const Message&)) {
  Table table;
  for (const auto& [name, cell] : cells_of(Message())) table.columns.emplace_back(name);
  for (const Message& message : messages) {
    std::vector<Cell>& row = table.rows.emplace_back();
    for (auto& [name, cell] : cells_of(message)) row.push_back(std::move(cell));
  }
  return table;
}

}  // namespace

Table ResultsTable(const std::vector<v1::ResultRow>& rows) {
  Table table{.columns = {"p", "L", "runs"}, .key_columns = 3};
  for (const Observable& observable : kObservables) {
    table.columns.emplace_back(observable.name);
    table.columns.push_back(absl::StrCat(observable.name, "_err"));
    if (observable.place == 0) continue;
    table.usual_columns.resize(std::max<size_t>(table.usual_columns.size(), observable.place));
    table.usual_columns[observable.place - 1] = observable.name;
  }
  const size_t smax_max = table.key_columns + 2 * kBaseColumns;
  table.columns.emplace(table.columns.begin() + smax_max, "smax_max");
  table.columns_on_request = 2 * (kColumnCount - kBaseColumns);
  for (const v1::ResultRow& row : rows) {
    std::vector<Cell> cells = {row.p(), uint64_t{row.size()}, row.runs()};
    cells.reserve(table.columns.size());
    for (Column column = 0; column < kColumnCount; ++column) {
      if (HasEstimate(row, column)) {
        AppendEstimate(GetEstimate(row, column), cells);
      } else {
        cells.resize(cells.size() + 2);
      }
    }
    cells.emplace(cells.begin() + smax_max, row.smax_max());
    table.rows.push_back(std::move(cells));
  }
  return table;
}

Table SizesTable(const std::vector<v1::SizesRow>& rows) {
  Table table{.columns = {"p", "L", "runs", "s", "n_s", "n_s_err"}, .key_columns = 4};
  for (const v1::SizesRow& row : rows) {
    for (int k = 0; k < row.n_s_size(); ++k) {
      std::vector<Cell> cells = {row.p(), uint64_t{row.size()}, row.runs(), uint64_t{1} << k};
      cells.reserve(table.columns.size());
      AppendEstimate(row.n_s(k), cells);
      table.rows.push_back(std::move(cells));
    }
  }
  return table;
}

Table JobsTable(const std::vector<v1::Job>& jobs) {
  Table table = TableOfMessages(jobs, JobCells);
  table.key_columns = 1;
  table.usual_columns = {"name", "state", "progress", "time_left", "model",
                         "dim",  "L_max", "runs",     "p"};
  return table;
}

Table WorkersTable(const v1::WorkerList& workers) {
  Table table = TableOfMessages(workers.workers(), WorkerCells);
  table.key_columns = 2;
  table.usual_columns = {"simd",        "threads",   "busy", "memory",
                         "sites_per_s", "runs_done", "jobs", "connected"};
  return table;
}

}  // namespace percolab
