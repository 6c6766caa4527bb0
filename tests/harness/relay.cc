#include "tests/harness/relay.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <list>
#include <stdexcept>
#include <vector>

#include "tests/harness/process.h"

namespace percolab {
namespace {

sockaddr_in Loopback(uint16_t port) { return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}}; }

Descriptor NewSocket(int flags = 0) {
  Descriptor fresh(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | flags, 0));
  const int on = 1;
  setsockopt(fresh.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  return fresh;
}

// Both return false once the connection has ended.
bool ReceiveInto(const Descriptor& from, std::string& queue) {
  std::array<char, 1 << 16> bytes;
  const ssize_t count = recv(from.get(), bytes.data(), bytes.size(), MSG_DONTWAIT);
  if (count > 0) queue.append(bytes.data(), count);
  return count > 0 || (count < 0 && errno == EAGAIN);
}

bool SendFrom(std::string& queue, const Descriptor& to) {
  const ssize_t count = send(to.get(), queue.data(), queue.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  if (count > 0) queue.erase(0, count);
  return count >= 0 || errno == EAGAIN;
}

struct Pipe {
  Descriptor worker;
  Descriptor server;
  std::string up = {};
  std::string down = {};
};

}  // namespace

uint16_t PortIn(const std::string& access_file) {
  const std::string text = ReadFile(access_file);
  const std::string host = "127.0.0.1:";
  return static_cast<uint16_t>(std::stoi(text.substr(text.find(host) + host.size())));
}

Descriptor ConnectToLoopback(uint16_t port) {
  Descriptor connection = NewSocket();
  const sockaddr_in address = Loopback(port);
  if (connect(connection.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return Descriptor();
  }
  return connection;
}

Relay::Relay(uint16_t server_port)
    : server_port_(server_port), listener_(NewSocket(SOCK_NONBLOCK)) {
  sockaddr_in address = Loopback(0);
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t length = sizeof address;
  if (bind(listener_.get(), generic, length) != 0 || listen(listener_.get(), 16) != 0 ||
      getsockname(listener_.get(), generic, &length) != 0) {
    throw std::runtime_error("the relay cannot listen");
  }
  port_ = ntohs(address.sin_port);
  thread_ = std::jthread([this](const std::stop_token& stop) { Pump(stop); });
}

void Relay::Cut() {
  must_cut_ = true;
  Eventually([&] { return !must_cut_; });
}

void Relay::Pump(const std::stop_token& stop) {
  std::list<Pipe> pipes;
  while (!stop.stop_requested()) {
    std::vector<pollfd> waits = {{listener_.get(), POLLIN, 0}};
    for (const Pipe& pipe : pipes) {
      for (const Descriptor* end : {&pipe.worker, &pipe.server})
        waits.push_back({end->get(), POLLIN, 0});
    }
    poll(waits.data(), waits.size(), 20);
    if (Descriptor worker(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
        worker.is_open()) {
      pipes.push_back({std::move(worker), ConnectToLoopback(server_port_)});
    }
    uint64_t held = 0;
    pipes.remove_if([&](Pipe& pipe) {
      const bool lives = ReceiveInto(pipe.worker, pipe.up) && ReceiveInto(pipe.server, pipe.down) &&
                         SendFrom(pipe.down, pipe.worker) &&
                         (holds_ || SendFrom(pipe.up, pipe.server));
      held += pipe.up.size();
      return !lives;
    });
    bytes_held_ = held;
    if (must_cut_) {
      pipes.clear();
      must_cut_ = false;
    }
  }
}

}  // namespace percolab
