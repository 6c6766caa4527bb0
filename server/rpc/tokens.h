// Who may make which call.
#ifndef SERVER_RPC_TOKENS_H_
#define SERVER_RPC_TOKENS_H_

#include <grpcpp/security/auth_metadata_processor.h>

#include "server/people.h"

namespace percolab {

// Who made a call, by its metadata.
absl::StatusOr<Caller> CallerOf(const People& people,
                                const grpc::AuthMetadataProcessor::InputMetadata& metadata);

// Sees every call before its handler does, and holds it against the caller's role.
class TokenCheck : public grpc::AuthMetadataProcessor {
 public:
  explicit TokenCheck(const People& people) : people_(people) {}

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* context,
                       OutputMetadata* consumed, OutputMetadata* response) override;

 private:
  const People& people_;
};

}  // namespace percolab

#endif  // SERVER_RPC_TOKENS_H_
