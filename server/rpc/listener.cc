#include "server/rpc/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "common/system/limits.h"
#include "common/system/log.h"

namespace percolab {
namespace {

// For the readers and one backup: see store/pages.cc.
constexpr int kDatabaseDescriptors = 10;

int ClientDescriptors() {
  return static_cast<int>(std::clamp(sysconf(_SC_OPEN_MAX) / 8, 4L, 128L));
}

std::string LackOfDescriptors() {
  return absl::StrCat("the server has too few file descriptors (", DescriptorLimit(),
                      "): raise that limit, or use fewer workers with more threads");
}

// Logs one line a minute at most.
class RareLog {
 public:
  void operator()(const std::string& line) {
    const int64_t now = absl::ToUnixSeconds(absl::Now());
    int64_t last = last_time_;
    if (std::abs(now - last) >= 60 && last_time_.compare_exchange_strong(last, now)) Log(line);
  }

 private:
  std::atomic<int64_t> last_time_ = 0;
};

void SetOption(const Descriptor& socket, int level, int name, int value) {
  setsockopt(socket.get(), level, name, &value, sizeof value);
}

// It lies at the same place in both families.
in_port_t& PortOf(sockaddr* address) { return reinterpret_cast<sockaddr_in*>(address)->sin_port; }

// Sets `port` if it is 0. On failure the result is not open, and errno says why.
Descriptor ListenOn(const addrinfo& place, uint16_t& port, int patience_milliseconds) {
  Descriptor listener(socket(place.ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!listener.is_open()) return listener;
  SetOption(listener, SOL_SOCKET, SO_REUSEADDR, 1);
  if (place.ai_family == AF_INET6) SetOption(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  // Connections inherit these.
  SetOption(listener, IPPROTO_TCP, TCP_NODELAY, 1);
  SetOption(listener, IPPROTO_TCP, TCP_USER_TIMEOUT, patience_milliseconds);
  PortOf(place.ai_addr) = htons(port);
  socklen_t length = place.ai_addrlen;
  if (bind(listener.get(), place.ai_addr, length) != 0 || listen(listener.get(), SOMAXCONN) != 0 ||
      getsockname(listener.get(), place.ai_addr, &length) != 0) {
    return Descriptor();
  }
  port = ntohs(PortOf(place.ai_addr));
  return listener;
}

// Addresses that this machine lacks are left out. An error is only the cause.
absl::StatusOr<std::vector<Descriptor>> ListenOnHost(absl::string_view host, uint16_t& port,
                                                     int patience_milliseconds) {
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* places = nullptr;
  const std::string name(absl::StripSuffix(absl::StripPrefix(host, "["), "]"));
  if (const int code = getaddrinfo(name.c_str(), nullptr, &hints, &places); code != 0) {
    return absl::NotFoundError(gai_strerror(code));
  }
  const absl::Cleanup free_places = [places] { freeaddrinfo(places); };
  std::vector<Descriptor> sockets;
  int error = 0;
  for (const addrinfo* place = places; place != nullptr; place = place->ai_next) {
    Descriptor socket = ListenOn(*place, port, patience_milliseconds);
    error = errno;
    if (socket.is_open()) {
      sockets.push_back(std::move(socket));
    } else if (error == EADDRINUSE && sockets.empty()) {
      break;
    }
  }
  if (sockets.empty()) return absl::UnavailableError(std::strerror(error));
  return sockets;
}

}  // namespace

absl::Status CheckRoomForWorker() {
  if (HasSpareDescriptors(kDatabaseDescriptors + ClientDescriptors())) return absl::OkStatus();
  static RareLog log;
  log("turning workers away, because " + LackOfDescriptors());
  return absl::UnavailableError("turned away, because " + LackOfDescriptors());
}

absl::StatusOr<uint16_t> Listener::Bind(const Address& address, int patience_milliseconds) {
  if (!HasSpareDescriptors(kDatabaseDescriptors + ClientDescriptors() + 4)) {
    return absl::ResourceExhaustedError(absl::StrCat(
        "the server has too few file descriptors to start: raise ", DescriptorLimit()));
  }
  // "Every interface" means both families, where the machine has both.
  const bool is_everywhere = address.host == "0.0.0.0" || address.host == "[::]";
  uint16_t port = address.port;
  auto sockets = ListenOnHost(is_everywhere ? "::" : address.host, port, patience_milliseconds);
  if (!sockets.ok() && is_everywhere)
    sockets = ListenOnHost("0.0.0.0", port, patience_milliseconds);
  if (!sockets.ok()) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address.ToString(), " (",
                                               sockets.status().message(),
                                               "): choose another with --listen HOST:PORT"));
  }
  sockets_ = *std::move(sockets);
  return port;
}

void Listener::Start(std::function<void(int)> take) {
  thread_ = std::jthread(
      [this, take = std::move(take)](const std::stop_token& stop) { Accept(take, stop); });
}

void Listener::Stop() {
  thread_.request_stop();
  for (const Descriptor& socket : sockets_) shutdown(socket.get(), SHUT_RD);  // Ends the poll.
  if (thread_.joinable()) thread_.join();
  sockets_.clear();
}

void Listener::Accept(const std::function<void(int)>& take, const std::stop_token& stop) {
  std::vector<pollfd> waits;
  for (const Descriptor& socket : sockets_) waits.push_back({socket.get(), POLLIN, 0});
  RareLog log;
  while (!stop.stop_requested()) {
    poll(waits.data(), waits.size(), -1);
    bool took_one = false;
    if (HasSpareDescriptors(kDatabaseDescriptors + 1)) {
      for (const Descriptor& socket : sockets_) {
        const int connection =
            accept4(socket.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (connection < 0) continue;
        take(connection);
        took_one = true;
      }
    } else if (!stop.stop_requested()) {
      log("new connections must wait, because " + LackOfDescriptors());
    }
    if (!took_one && !stop.stop_requested()) usleep(10'000);
  }
}

}  // namespace percolab
