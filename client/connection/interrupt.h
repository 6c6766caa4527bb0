// Ctrl-C as a request to finish in good order.
#ifndef CLIENT_CONNECTION_INTERRUPT_H_
#define CLIENT_CONNECTION_INTERRUPT_H_

namespace percolab {

// From now on the first SIGINT, SIGTERM or SIGHUP only makes Interrupted() true. The same signal
// again ends the program. SIGHUP stays ignored under nohup.
void CatchInterrupts();

// Thread-safe.
bool Interrupted();

}  // namespace percolab

#endif  // CLIENT_CONNECTION_INTERRUPT_H_
