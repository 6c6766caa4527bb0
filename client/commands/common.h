// What the verbs share: finding the server and the job, and printing tables and notes.
// A verb returns InvalidArgument for bad usage (exit status 2) and any other error for a failure.
#ifndef CLIENT_COMMANDS_COMMON_H_
#define CLIENT_COMMANDS_COMMON_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "client/connection.h"
#include "client/table.h"
#include "proto/command_line.h"

namespace percolab {

using Flags = std::vector<Flag>;

// `percolab VERB`, with the flags of `groups` and then --access, --server and --dir. The summary's
// first line is the verb's line in `percolab --help`. Each example is what follows "percolab ".
Command MakeVerb(const std::string& verb, const std::string& summary,
                 const std::vector<Flags>& groups, const std::vector<std::string>& examples,
                 std::function<absl::Status(const Arguments&)> run);

// The positional JOB.
Flags JobArgument();

// --format and --columns.
Flags TableFlags();

// Connects as --access, --server, --dir and the environment say.
absl::StatusOr<std::unique_ptr<Connection>> Connect(const Arguments& arguments);

struct OpenedJob {
  std::unique_ptr<Connection> connection;
  v1::Job job;
};

// Connects and looks up JOB.
absl::StatusOr<OpenedJob> OpenJob(const Arguments& arguments);

// Reads --format and --columns, and checks the latter against the columns of `like`. Call it before
// any work, so that a slip of the finger costs nothing.
absl::StatusOr<TableStyle> ReadTableStyle(const Arguments& arguments, const Table& like);

// Writes to standard output.
absl::Status PrintTable(const Table& table, const TableStyle& style);

// Fetches and prints the job's results.
absl::Status PrintResults(Connection& connection, const v1::Job& job, const TableStyle& style);

// A line on standard error.
void Note(const std::string& line);

// A note that the numbers are partial, unless the job is finished.
void NoteIfUnfinished(const v1::Job& job);

// A note on how to get the job computed, if it runs and the server has no worker.
void NoteIfNoWorkers(Connection& connection, const v1::Job& job, const Arguments& arguments);

// "percolab VERB ID", with the flags that lead to the same server, quoted for a shell.
std::string CommandFor(const std::string& verb, const v1::Job& job, const Arguments& arguments);

// OK for a finished job. Otherwise an error that gives its state and the command `go_on`.
absl::Status RequireFinished(const v1::Job& job, const std::string& go_on);

// Waits, without showing progress, until the job no longer runs. OK if it has finished.
absl::Status AwaitJob(const OpenedJob& opened, const Arguments& arguments);

}  // namespace percolab

#endif  // CLIENT_COMMANDS_COMMON_H_
