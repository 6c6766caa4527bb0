#include "tests/service/raw_call.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

namespace percolab {

RawReply CallRaw(const Access& access, const std::string& method, const std::string& request) {
  grpc::ChannelArguments arguments;
  arguments.SetSslTargetNameOverride(kCertificateName);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  grpc::GenericStub stub(grpc::CreateCustomChannel(
      access.address, grpc::SslCredentials({access.certificate, "", ""}), arguments));
  grpc::ClientContext context;
  if (!access.token.empty()) context.AddMetadata("authorization", "Bearer " + access.token);
  grpc::CompletionQueue queue;
  grpc::Slice slice(request);
  const auto call = stub.PrepareUnaryCall(&context, method, grpc::ByteBuffer(&slice, 1), &queue);
  call->StartCall();
  RawReply reply;
  grpc::ByteBuffer buffer;
  void* tag = nullptr;
  bool ok = false;
  call->Finish(&buffer, &reply.status, &tag);
  queue.Next(&tag, &ok);
  if (buffer.DumpToSingleSlice(&slice).ok()) reply.bytes.assign(slice.begin(), slice.end());
  return reply;
}

}  // namespace percolab
