// Ctrl-C as a request to finish in good order.
#ifndef CLIENT_CONNECTION_INTERRUPT_H_
#define CLIENT_CONNECTION_INTERRUPT_H_

namespace percolab {

// From now on SIGINT, SIGTERM, SIGHUP and SIGPIPE only make Interrupted() true. A later SIGINT or
// SIGTERM ends the program; the other two repeat without anybody insisting, when a terminal closes
// or a pipe's reader has gone. SIGHUP stays ignored under nohup.
void CatchInterrupts();

// Thread-safe.
bool Interrupted();

}  // namespace percolab

#endif  // CLIENT_CONNECTION_INTERRUPT_H_
