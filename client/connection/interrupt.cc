#include "client/connection/interrupt.h"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace percolab {
namespace {

std::atomic<bool> interrupt_seen = false;

}  // namespace

void CatchInterrupts() {
  struct sigaction action = {};
  action.sa_handler = [](int) { interrupt_seen = true; };
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    action.sa_flags = SA_RESTART;
    if (signal == SIGINT || signal == SIGTERM) action.sa_flags |= SA_RESETHAND;
    struct sigaction before = {};
    sigaction(signal, nullptr, &before);
    if (signal != SIGHUP || before.sa_handler != SIG_IGN) sigaction(signal, &action, nullptr);
  }
}

bool Interrupted() { return interrupt_seen; }

}  // namespace percolab
