// Finding the server and the job that a command line names.
#ifndef CLIENT_COMMANDS_SERVER_FLAGS_H_
#define CLIENT_COMMANDS_SERVER_FLAGS_H_

#include <memory>
#include <string>

#include "client/connection/connection.h"
#include "common/text/command_line.h"

namespace percolab {

// --access, --server and --dir.
const Flags& ServerFlags();

// The positional JOB.
Flags JobArgument();

// Connects as --access, --server, --dir and the environment say.
absl::StatusOr<std::unique_ptr<Connection>> Connect(const Arguments& arguments);

struct OpenedJob {
  std::unique_ptr<Connection> connection;
  v1::Job job;
};

// Connects and looks up JOB.
absl::StatusOr<OpenedJob> OpenJob(const Arguments& arguments);

// "percolab VERB ID", with the flags that lead to the same server, quoted for a shell.
std::string CommandFor(const std::string& verb, const v1::Job& job, const Arguments& arguments);

}  // namespace percolab

#endif  // CLIENT_COMMANDS_SERVER_FLAGS_H_
