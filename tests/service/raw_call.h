// A call as any gRPC client could make it.
#ifndef TESTS_SERVICE_RAW_CALL_H_
#define TESTS_SERVICE_RAW_CALL_H_

#include <grpcpp/support/status.h>

#include <string>

#include "proto/access/access.h"

namespace percolab {

struct RawReply {
  grpc::Status status;
  std::string bytes;
};

// Sends one message to `method`, and reads one. Without a token if `access` has none.
RawReply CallRaw(const Access& access, const std::string& method, const std::string& request = "");

}  // namespace percolab

#endif  // TESTS_SERVICE_RAW_CALL_H_
