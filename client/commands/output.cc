#include "client/commands/output.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "client/commands/server_flags.h"
#include "client/tables/job_tables.h"
#include "client/tables/job_text.h"
#include "common/system/status_macros.h"
#include "common/text/parse_word.h"

namespace percolab {

Flags TableFlags() {
  return {{"--format", "FORMAT", "table (for people; the default), csv or json"},
          {"--columns", "A,B", "Show these columns, or 'all'"}};
}

absl::StatusOr<TableStyle> ReadTableStyle(const Arguments& arguments, const Table& like) {
  ASSIGN_OR_RETURN(const size_t format, ParseWord("--format", arguments.Get("--format", "table"),
                                                  {"table", "csv", "json"}));
  TableStyle style{static_cast<TableFormat>(format), arguments.Get("--columns")};
  if (winsize size = {}; ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    style.width = std::min<size_t>(style.width, size.ws_col);
  }
  std::ostringstream unused;
  RETURN_IF_ERROR(WriteTable(like, style, unused));
  return style;
}

absl::Status PrintTable(const Table& table, const TableStyle& style) {
  return WriteTable(table, style, std::cout);
}

absl::Status PrintResults(Connection& connection, const v1::Job& job, const TableStyle& style) {
  ASSIGN_OR_RETURN(const std::vector<v1::ResultRow> rows, connection.GetResults(RowsOf(job)));
  return PrintTable(ResultsTable(rows), style);
}

void Note(const std::string& line) { std::cerr << absl::StrCat(line, "\n"); }

void NoteIfUnfinished(const v1::Job& job) {
  if (job.state() == v1::JOB_STATE_FINISHED) return;
  Note(DescribeState(job) + ": these averages are partial");
}

void NoteIfNoWorkers(Connection& connection, const v1::Job& job, const Arguments& arguments) {
  if (job.state() != v1::JOB_STATE_RUNNING) return;
  const absl::StatusOr<v1::WorkerList> list = connection.ListWorkers();
  if (!list.ok() || !list->workers().empty()) return;
  std::string note = "no worker is connected: start percolab-worker";
  if (connection.choice().access_file.empty()) {
    absl::StrAppend(&note, "; or compute it here with: ", CommandFor("run", job, arguments));
  }
  Note(note);
}

}  // namespace percolab
