// A temporary directory with a real server, workers and client on it. All end with the lab.
#ifndef TESTS_HARNESS_LAB_H_
#define TESTS_HARNESS_LAB_H_

#include <list>
#include <optional>
#include <string>

#include "tests/harness/process.h"

namespace percolab {

class Lab {
 public:
  // The server's directory. It does not exist until something uses it.
  std::string dir() const { return temp_ / "state"; }
  // A path for the test's own files.
  std::string File(const std::string& name) const { return temp_ / name; }
  std::string client_access() const { return dir() + "/client.json"; }
  std::string worker_access() const { return dir() + "/worker.json"; }

  // Kills the last server if it still runs, starts one on a free loopback port (the same again,
  // after a restart) and waits until it answers. `wrapper` is a command to run it under.
  Process& StartServer(const Words& flags = {}, const Words& wrapper = {});
  Process& server() { return *server_; }

  // A worker at normal priority, with one thread unless `flags` say otherwise.
  Process& StartWorker(const Words& flags = {}, const Words& wrapper = {});

  // `percolab ARGUMENTS` with PERCOLAB_DIR=dir(): on the lab's server or, if none runs, a private
  // one.
  Process& StartClient(const Words& arguments);
  Outcome Client(const Words& arguments);

 private:
  TempDir temp_;
  std::optional<Process> server_;
  std::list<Process> others_;
};

}  // namespace percolab

#endif  // TESTS_HARNESS_LAB_H_
