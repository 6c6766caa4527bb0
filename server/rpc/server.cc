#include "server/rpc/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/codegen/service_type.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include "absl/strings/str_cat.h"
#include "proto/access/channel.h"
#include "server/rpc/tokens.h"

namespace percolab {

Server::Server(const std::string& database_path, Database database, Jobs jobs,
               const SchedulerOptions& options)
    : database_path_(database_path),
      coordinator_(std::move(database), std::move(jobs), options, [this] { watchers_.Wake(); }),
      watch_thread_([this] { watchers_.Serve(coordinator_, database_path_); }) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

Server::~Server() {
  coordinator_.TurnWorkersAway();
  watchers_.Stop();
  watch_thread_.join();
  if (grpc_ != nullptr)
    grpc_->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(100));
}

absl::StatusOr<uint16_t> Server::Listen(const Address& address, const Identity& identity) {
  grpc::SslServerCredentialsOptions tls;
  tls.pem_key_cert_pairs.push_back({identity.key, identity.certificate});
  const auto credentials = grpc::SslServerCredentials(tls);
  credentials->SetAuthMetadataProcessor(std::make_shared<TokenCheck>(identity));

  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort(address.ToString(), credentials, &port);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);  // Or two servers share a port silently.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 2 * kKeepaliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  // A service belongs to the first server that it is registered with, even one that fails.
  job_service_ = MakeJobService(coordinator_, watchers_, database_path_);
  worker_service_ = MakeWorkerService(coordinator_);
  builder.RegisterService(job_service_.get());
  builder.RegisterService(worker_service_.get());
  grpc_ = builder.BuildAndStart();
  if (grpc_ == nullptr) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", address.ToString(),
                     ": the port is in use or not allowed, or the host "
                     "is not this machine; choose another with --listen HOST:PORT"));
  }
  for (const char* service : {"percolab.v1.JobService", "percolab.v1.WorkerService"}) {
    grpc_->GetHealthCheckService()->SetServingStatus(service, true);
  }
  return port;
}

}  // namespace percolab
