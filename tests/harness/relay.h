// A TCP relay on loopback, for delaying and cutting a worker's connection. It ends with the object.
#ifndef TESTS_HARNESS_RELAY_H_
#define TESTS_HARNESS_RELAY_H_

#include <atomic>
#include <cstdint>
#include <string>
#include <thread>

#include "common/system/files.h"

namespace percolab {

// The port in a server's access file.
uint16_t PortIn(const std::string& access_file);

// A connection to a loopback port; not open if it is refused.
Descriptor ConnectToLoopback(uint16_t port);

class Relay {
 public:
  explicit Relay(uint16_t server_port);

  // For --server.
  std::string address() const { return "127.0.0.1:" + std::to_string(port_); }

  // While this is on, nothing reaches the server. The other way stays open.
  void HoldUpstream(bool on) { holds_ = on; }
  // Closes the connections, with all that is held.
  void Cut();

  uint64_t bytes_held() const { return bytes_held_; }

 private:
  void Pump(const std::stop_token& stop);

  const uint16_t server_port_;
  const Descriptor listener_;
  uint16_t port_ = 0;
  std::atomic<bool> holds_ = false;
  std::atomic<bool> must_cut_ = false;
  std::atomic<uint64_t> bytes_held_ = 0;
  std::jthread thread_;
};

}  // namespace percolab

#endif  // TESTS_HARNESS_RELAY_H_
