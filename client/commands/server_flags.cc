#include "client/commands/server_flags.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "proto/access/state_dir.h"

namespace percolab {
namespace {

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

const Flags& ServerFlags() {
  static const Flags flags = {
      {"--access", "FILE", "A server's client.json (default: $PERCOLAB_ACCESS)"},
      {"--server", "HOST:PORT", "Use this address instead of the one in the access file"},
      {"--dir", "DIR",
       "Use the server on DIR, or start a private one there for as long as the command lasts "
       "(default: $PERCOLAB_DIR, else ~/.local/state/percolab)"}};
  return flags;
}

Flags JobArgument() { return {{"JOB", "", "A job's id or name, or 'last'", Flag::kRequired}}; }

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

std::string CommandFor(const std::string& verb, const v1::Job& job, const Arguments& arguments) {
  std::string command = absl::StrCat("percolab ", verb, " ", job.id());
  for (const Flag& flag : ServerFlags()) {
    if (!arguments.Has(flag.name)) continue;
    absl::StrAppend(&command, " ", flag.name, " ", ShellWord(arguments.Get(flag.name)));
  }
  return command;
}

}  // namespace percolab
