#include "client/commands/common.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/follow.h"
#include "client/job_tables.h"
#include "client/job_text.h"
#include "proto/parse_word.h"
#include "proto/state_dir.h"
#include "proto/status_macros.h"
#include "proto/text.h"

namespace percolab {
namespace {

const Flags& ServerFlags() {
  static const Flags flags = {
      {"--access", "FILE", "A server's client.json (default: $PERCOLAB_ACCESS)"},
      {"--server", "HOST:PORT", "Use this address instead of the one in the access file"},
      {"--dir", "DIR",
       "Use the server on DIR, or start a private one there for as long as the command lasts "
       "(default: $PERCOLAB_DIR, else ~/.local/state/percolab)"}};
  return flags;
}

absl::StatusOr<ServerChoice> ChooseServer(const Arguments& arguments) {
  for (const Flag& flag : ServerFlags()) {
    // An unset shell variable must not lead to another server.
    if (arguments.Has(flag.name) && arguments.Get(flag.name).empty()) {
      return absl::InvalidArgumentError(absl::StrCat(flag.name, " is empty: give ", flag.value));
    }
  }
  if (arguments.Has("--access") && arguments.Has("--dir")) {
    return absl::InvalidArgumentError("--access and --dir both choose a server: give only one");
  }
  const char* from_environment = std::getenv("PERCOLAB_ACCESS");
  if (from_environment == nullptr || arguments.Has("--dir")) from_environment = "";
  ServerChoice choice{arguments.Get("--access", from_environment), "", arguments.Get("--server")};
  if (choice.access_file.empty()) {
    ASSIGN_OR_RETURN(choice.dir, ChooseStateDir(arguments.Get("--dir")));
  }
  return choice;
}

std::string ShellWord(const std::string& text) {
  const auto plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("/._-:").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, plain)) return text;
  return absl::StrCat("'", absl::StrReplaceAll(Printable(text), {{"'", "'\\''"}}), "'");
}

}  // namespace

Command MakeVerb(const std::string& verb, const std::string& summary,
                 const std::vector<Flags>& groups, const std::vector<std::string>& examples,
                 std::function<absl::Status(const Arguments&)> run) {
  Command command{absl::StrCat("percolab ", verb), summary, {}, "Examples:\n", std::move(run)};
  for (const Flags& group : groups) std::ranges::copy(group, std::back_inserter(command.flags));
  std::ranges::copy(ServerFlags(), std::back_inserter(command.flags));
  for (const std::string& example : examples) {
    absl::StrAppend(&command.footer, "  percolab ", example, "\n");
  }
  return command;
}

Flags JobArgument() { return {{"JOB", "", "A job's id or name, or 'last'", Flag::kRequired}}; }

Flags TableFlags() {
  return {{"--format", "FORMAT", "table (for people; the default), csv or json"},
          {"--columns", "A,B", "Show these columns, or 'all'"}};
}

absl::StatusOr<std::unique_ptr<Connection>> Connect(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const ServerChoice choice, ChooseServer(arguments));
  return Connection::Open(choice);
}

absl::StatusOr<OpenedJob> OpenJob(const Arguments& arguments) {
  const std::string name = arguments.Get("JOB");
  if (name.empty() || Printable(name) != name) {
    return absl::InvalidArgumentError(
        absl::StrCat("JOB ", Quoted(name), ": must be a job's id or name, or 'last'"));
  }
  ASSIGN_OR_RETURN(std::unique_ptr<Connection> connection, Connect(arguments));
  ASSIGN_OR_RETURN(v1::Job job, connection->GetJob(name));
  return OpenedJob{std::move(connection), std::move(job)};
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

std::string CommandFor(const std::string& verb, const v1::Job& job, const Arguments& arguments) {
  std::string command = absl::StrCat("percolab ", verb, " ", job.id());
  for (const Flag& flag : ServerFlags()) {
    if (!arguments.Has(flag.name)) continue;
    absl::StrAppend(&command, " ", flag.name, " ", ShellWord(arguments.Get(flag.name)));
  }
  return command;
}

absl::Status RequireFinished(const v1::Job& job, const std::string& go_on) {
  if (job.state() == v1::JOB_STATE_FINISHED) return absl::OkStatus();
  std::string message = DescribeState(job);
  if (!job.reason().empty()) absl::StrAppend(&message, " (", Printable(job.reason()), ")");
  return absl::FailedPreconditionError(absl::StrCat(message, "; go on with: ", go_on));
}

absl::Status AwaitJob(const OpenedJob& opened, const Arguments& arguments) {
  NoteIfNoWorkers(*opened.connection, opened.job, arguments);
  ASSIGN_OR_RETURN(const v1::Job job, FollowJob(*opened.connection, opened.job, {}));
  return RequireFinished(job, CommandFor("resume", job, arguments));
}

}  // namespace percolab
