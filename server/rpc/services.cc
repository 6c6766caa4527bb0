#include "server/rpc/services.h"

#include <sys/stat.h>

#include "absl/strings/numbers.h"
#include "common/text/command_line.h"
#include "percolab/v1/job_service.grpc.pb.h"
#include "percolab/v1/worker_service.grpc.pb.h"
#include "proto/features.h"
#include "server/rpc/listener.h"
#include "server/rpc/stream.h"
#include "server/store/copy.h"
#include "server/store/pages.h"

namespace percolab {
namespace {

using grpc::ServerContext;

constexpr size_t kBackupChunkBytes = 1 << 20;

grpc::Status Reply(absl::StatusOr<v1::Job> job, v1::Job* reply) {
  if (!job.ok()) return ToGrpcStatus(job.status());
  *reply = *std::move(job);
  return grpc::Status::OK;
}

class JobService : public v1::JobService::WithCallbackMethod_WatchJob<v1::JobService::Service> {
 public:
  JobService(Coordinator& coordinator, Watchers& watchers, const std::string& database_path)
      : coordinator_(coordinator), watchers_(watchers), database_path_(database_path) {}

  grpc::Status DescribeServer(ServerContext*, const v1::DescribeServerRequest*,
                              v1::ServerInfo* info) override {
    info->set_version(Version());
    *info->mutable_features() = OwnFeatures();
    return grpc::Status::OK;
  }

  grpc::Status SubmitJob(ServerContext*, const v1::JobSpec* spec, v1::Job* job) override {
    return Reply(coordinator_.Submit(*spec), job);
  }
  grpc::Status GetJob(ServerContext*, const v1::JobRef* ref, v1::Job* job) override {
    return Reply(coordinator_.Get(ref->job()), job);
  }
  grpc::Status PauseJob(ServerContext*, const v1::JobRef* ref, v1::Job* job) override {
    return Reply(coordinator_.SetState(ref->job(), v1::JOB_STATE_PAUSED), job);
  }
  grpc::Status ResumeJob(ServerContext*, const v1::JobRef* ref, v1::Job* job) override {
    return Reply(coordinator_.SetState(ref->job(), v1::JOB_STATE_RUNNING), job);
  }
  grpc::Status CancelJob(ServerContext*, const v1::JobRef* ref, v1::Job* job) override {
    return Reply(coordinator_.SetState(ref->job(), v1::JOB_STATE_CANCELLED), job);
  }
  grpc::Status DeleteJob(ServerContext*, const v1::JobRef* ref, v1::Job* job) override {
    return Reply(coordinator_.Delete(ref->job()), job);
  }
  grpc::Status ExtendJob(ServerContext*, const v1::ExtendJobRequest* request,
                         v1::Job* job) override {
    return Reply(coordinator_.Extend(request->job(), request->runs()), job);
  }

  grpc::Status GetResults(ServerContext*, const v1::RowsRequest* request,
                          v1::ResultsPage* page) override {
    return ToGrpcStatus(ReadPage(database_path_, *request, *page));
  }
  grpc::Status GetSizes(ServerContext*, const v1::RowsRequest* request,
                        v1::SizesPage* page) override {
    return ToGrpcStatus(ReadPage(database_path_, *request, *page));
  }
  grpc::Status GetBlocks(ServerContext*, const v1::RowsRequest* request,
                         v1::BlocksPage* page) override {
    return ToGrpcStatus(ReadPage(database_path_, *request, *page));
  }

  grpc::Status GetSlopes(ServerContext*, const v1::RowsRequest* request,
                         v1::ResultsPage* page) override {
    return ToGrpcStatus(ReadSlopesPage(database_path_, *request, *page));
  }

  grpc::Status ListJobs(ServerContext*, const v1::ListJobsRequest* request,
                        v1::JobsPage* page) override {
    uint64_t first_id = 0;
    if (!request->page_token().empty() && !absl::SimpleAtoi(request->page_token(), &first_id)) {
      return ToGrpcStatus(BadPageToken(request->page_token()));
    }
    *page = coordinator_.ListJobs(first_id);
    return grpc::Status::OK;
  }

  grpc::Status ListWorkers(ServerContext*, const v1::ListWorkersRequest*,
                           v1::WorkerList* list) override {
    *list = coordinator_.ListWorkers();
    return grpc::Status::OK;
  }

  grpc::ServerWriteReactor<v1::JobUpdate>* WatchJob(grpc::CallbackServerContext*,
                                                    const v1::WatchJobRequest* request) override {
    auto* stream =
        new Stream<grpc::ServerWriteReactor<v1::JobUpdate>, v1::JobUpdate>(/*newest_only=*/true);
    watchers_.Add(*request, stream->self());
    return stream;
  }

  grpc::Status Backup(ServerContext*, const v1::BackupRequest*,
                      grpc::ServerWriter<v1::BackupChunk>* writer) override {
    const absl::StatusOr<Descriptor> copy = CopyDatabase(database_path_);
    if (!copy.ok()) return ToGrpcStatus(copy.status());
    struct stat file = {};
    fstat(copy->get(), &file);
    v1::BackupChunk chunk;
    chunk.set_total_bytes(file.st_size);
    for (uint64_t sent = 0; sent < chunk.total_bytes(); sent += chunk.data().size()) {
      chunk.set_data(ReadUpTo(copy->get(), kBackupChunkBytes));
      if (chunk.data().empty()) return ToGrpcStatus(FileError("read", "the server's copy"));
      if (!writer->Write(chunk)) return grpc::Status::CANCELLED;
    }
    return grpc::Status::OK;
  }

 private:
  Coordinator& coordinator_;
  Watchers& watchers_;
  const std::string database_path_;
};

using WorkReactor = grpc::ServerBidiReactor<v1::WorkerMessage, v1::ServerMessage>;

class WorkStream : public Stream<WorkReactor, v1::ServerMessage> {
 public:
  explicit WorkStream(Coordinator& coordinator)
      : Stream(/*newest_only=*/false),
        coordinator_(coordinator),
        id_(coordinator.StreamOpened(self())) {
    ReadNext();
  }

 private:
  void ReadNext() {
    if (!UnlessEnded([&] { StartRead(&message_); })) coordinator_.StreamBroke(id_);
  }

  void OnReadDone(bool ok) override {
    if (!ok) return coordinator_.StreamBroke(id_);
    coordinator_.Receive(id_, std::exchange(message_, {}));
    ReadNext();
  }

  Coordinator& coordinator_;
  const StreamId id_;
  v1::WorkerMessage message_;
};

class WorkerService : public v1::WorkerService::CallbackService {
 public:
  explicit WorkerService(Coordinator& coordinator) : coordinator_(coordinator) {}

  WorkReactor* Work(grpc::CallbackServerContext*) override {
    const absl::Status room = CheckRoomForWorker();
    if (room.ok()) return new WorkStream(coordinator_);
    auto* refusal = new Stream<WorkReactor, v1::ServerMessage>(/*newest_only=*/false);
    refusal->End(room);
    return refusal;
  }

 private:
  Coordinator& coordinator_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeJobService(Coordinator& coordinator, Watchers& watchers,
                                              const std::string& database_path) {
  return std::make_unique<JobService>(coordinator, watchers, database_path);
}

std::unique_ptr<grpc::Service> MakeWorkerService(Coordinator& coordinator) {
  return std::make_unique<WorkerService>(coordinator);
}

}  // namespace percolab
