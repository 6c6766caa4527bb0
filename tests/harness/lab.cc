#include "tests/harness/lab.h"

#include <algorithm>
#include <stdexcept>

namespace percolab {
namespace {

Words WithDefault(const Words& flags, const std::string& flag, const std::string& value) {
  return std::count(flags.begin(), flags.end(), flag) > 0 ? flags : flags + Words{flag, value};
}

}  // namespace

Process& Lab::StartServer(const Words& flags, const Words& wrapper) {
  server_.emplace(wrapper + Words{Program("percolab-server"), "--dir", dir()} +
                  WithDefault(flags, "--listen", "127.0.0.1:0"));
  const auto listens = [&] { return server_->err().find("listening on") != std::string::npos; };
  Eventually([&] { return listens() || !server_->IsRunning(); });
  if (!listens()) throw std::runtime_error("the server did not start: " + server_->err());
  return *server_;
}

Process& Lab::StartWorker(const Words& flags, const Words& wrapper) {
  return others_.emplace_back(
      wrapper + Words{Program("percolab-worker"), "--access", worker_access()} +
      WithDefault(WithDefault(flags, "--threads", "1"), "--priority", "normal"));
}

Process& Lab::StartClient(const Words& arguments) {
  return others_.emplace_back(Words{Program("percolab")} + arguments,
                              Words{"PERCOLAB_DIR=" + dir()});
}

Outcome Lab::Client(const Words& arguments) {
  Outcome outcome = StartClient(arguments).Wait();
  others_.pop_back();
  return outcome;
}

}  // namespace percolab
