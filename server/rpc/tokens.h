// Who may make which call.
#ifndef SERVER_RPC_TOKENS_H_
#define SERVER_RPC_TOKENS_H_

#include <grpcpp/security/auth_metadata_processor.h>
#include <openssl/crypto.h>

#include <string>

#include "server/identity.h"

namespace percolab {

// Sees every call before its handler does. A worker's token opens WorkerService, health and
// reflection; a client's opens all but WorkerService.
class TokenCheck : public grpc::AuthMetadataProcessor {
 public:
  explicit TokenCheck(const Identity& identity)
      : client_("Bearer " + identity.client_token), worker_("Bearer " + identity.worker_token) {}

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    const auto header = metadata.find("authorization");
    if (header == metadata.end()) {
      return {grpc::UNAUTHENTICATED,
              "no token: send the access file's token as 'authorization: Bearer TOKEN'"};
    }
    const bool is_client = Matches(header->second, client_);
    if (!is_client && !Matches(header->second, worker_)) {
      return {grpc::UNAUTHENTICATED,
              "wrong token: it may have been replaced, so copy the access file again from the "
              "server's directory"};
    }
    const auto path = metadata.find(":path");
    const grpc::string_ref method = path == metadata.end() ? "" : path->second;
    const bool for_workers = method.starts_with("/percolab.v1.WorkerService/");
    if (is_client && for_workers) {
      return {grpc::PERMISSION_DENIED, "a client's token cannot join as a worker: use worker.json"};
    }
    if (!is_client && !for_workers && !method.starts_with("/grpc.")) {
      return {grpc::PERMISSION_DENIED,
              "a worker's token cannot read, submit or change jobs: use client.json"};
    }
    return grpc::Status::OK;
  }

 private:
  static bool Matches(grpc::string_ref given, const std::string& wanted) {
    return given.size() == wanted.size() &&
           CRYPTO_memcmp(given.data(), wanted.data(), wanted.size()) == 0;
  }

  const std::string client_;
  const std::string worker_;
};

}  // namespace percolab

#endif  // SERVER_RPC_TOKENS_H_
