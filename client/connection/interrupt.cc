#include "client/connection/interrupt.h"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <initializer_list>

namespace percolab {
namespace {

// `timeout` signals a program and then its group, which is one request and not two.
constexpr int64_t kEchoMilliseconds = 200;

std::atomic<bool> interrupt_seen = false;
std::atomic<int64_t> first_request = 0;

void NoteSignal(int signal) {
  interrupt_seen = true;
  if (signal != SIGINT && signal != SIGTERM) return;
  timespec time = {};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const int64_t now = 1000 * time.tv_sec + time.tv_nsec / 1'000'000;
  int64_t first = 0;
  if (first_request.compare_exchange_strong(first, now) || now - first < kEchoMilliseconds) return;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void CatchInterrupts() {
  struct sigaction action = {};
  action.sa_handler = NoteSignal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    struct sigaction before = {};
    sigaction(signal, nullptr, &before);
    if (signal != SIGHUP || before.sa_handler != SIG_IGN) sigaction(signal, &action, nullptr);
  }
}

bool Interrupted() { return interrupt_seen; }

}  // namespace percolab
