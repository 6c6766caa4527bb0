// What verbs print: tables on standard output, and notes on standard error.
#ifndef CLIENT_COMMANDS_OUTPUT_H_
#define CLIENT_COMMANDS_OUTPUT_H_

#include <string>

#include "client/connection/connection.h"
#include "client/tables/table.h"
#include "common/text/command_line.h"

namespace percolab {

// --format and --columns.
Flags TableFlags();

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

}  // namespace percolab

#endif  // CLIENT_COMMANDS_OUTPUT_H_
