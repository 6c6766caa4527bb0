// Connections to a server, and their errors in words that say what to do.
#ifndef PROTO_ACCESS_CHANNEL_H_
#define PROTO_ACCESS_CHANNEL_H_

#include <memory>

#include "absl/status/status.h"
#include "proto/access/access.h"

namespace grpc {
class Channel;
class Status;
}  // namespace grpc

namespace percolab {

// Either end pings a quiet connection this often, and drops it if no answer comes in as long again.
inline constexpr int kKeepaliveMilliseconds = 15'000;

// About the most threads that one of the programs starts for its connections, on this machine.
uint32_t ConnectionThreads();

// Call at the start of main, before any thread: silences gRPC's own log unless GRPC_VERBOSITY is
// set, resolves names as the system does, and keeps gRPC alive until exit, which makes exit quick.
// gRPC aborts or hangs when it gets no thread, so this calls PrepareForLimits first.
void SetUpGrpc();

// A TLS channel that trusts the file's certificate alone and sends its token with every call. It
// connects at the first call, which fails within about 5 s if nothing answers. Ignores http_proxy.
std::shared_ptr<grpc::Channel> OpenChannel(const Access& access);

// The outcome of a call. The server's own errors keep their code and message. Otherwise:
//   Unavailable      unreachable, timed out or cut off; worth trying again
//   Unauthenticated  the token was refused, or the certificate is another server's
absl::Status ExplainCall(const grpc::Status& status, const Access& access);

// The other way, for the server.
grpc::Status ToGrpcStatus(const absl::Status& status);

}  // namespace percolab

#endif  // PROTO_ACCESS_CHANNEL_H_
