#include "client/connection/connection.h"

#include <grpcpp/channel.h>

#include <chrono>
#include <optional>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "client/connection/local_server.h"
#include "client/connection/login_name.h"
#include "common/system/status_macros.h"
#include "percolab/v1/job_service.grpc.pb.h"
#include "proto/access/channel.h"
#include "proto/access_names.h"
#include "proto/features.h"

namespace percolab {
namespace {

using JobStub = v1::JobService::Stub;

// A server that is merely busy gets this long. One that is not there fails much sooner.
constexpr std::chrono::seconds kCallDeadline(120);

v1::JobRef RefTo(const std::string& job) {
  v1::JobRef ref;
  ref.set_job(job);
  return ref;
}

}  // namespace

class Connection::Impl {
 public:
  struct Link {
    Access access;
    std::unique_ptr<JobStub> stub;
  };

  explicit Impl(const ServerChoice& choice) : choice_(choice) {}

  const ServerChoice& choice() const { return choice_; }

  std::string access_name() {
    absl::MutexLock lock(&mutex_);
    return access_name_;
  }

  absl::StatusOr<std::shared_ptr<Link>> CurrentLink() {
    absl::MutexLock lock(&mutex_);
    if (link_ != nullptr) return link_;
    ASSIGN_OR_RETURN(Access access, FindAccess());
    RETURN_IF_ERROR(OverrideAddress(choice_.address, access));
    access_name_ = access.name;
    link_ = std::make_shared<Link>(Link{access, v1::JobService::NewStub(OpenChannel(access))});
    return link_;
  }

  template <typename Request, typename Reply>
  absl::StatusOr<Reply> Call(grpc::Status (JobStub::*method)(grpc::ClientContext*, const Request&,
                                                             Reply*),
                             const Request& request) {
    Reply reply;
    RETURN_IF_ERROR(CallInto(method, request, reply));
    return reply;
  }

  template <typename Method, typename Request, typename Reply>
  absl::Status CallInto(Method method, const Request& request, Reply& reply) {
    ASSIGN_OR_RETURN(const std::shared_ptr<Link> link, CurrentLink());
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kCallDeadline);
    return Conclude(*link, (*link->stub.*method)(&context, request, &reply));
  }

  template <typename Method, typename Request, typename Page, typename Row>
  absl::StatusOr<std::vector<Row>> CallPaged(
      Method method, Request request, google::protobuf::RepeatedPtrField<Row>* (Page::*rows_of)()) {
    std::vector<Row> rows;
    do {
      ASSIGN_OR_RETURN(Page page, Call(method, request));
      for (Row& row : *(page.*rows_of)()) rows.push_back(std::move(row));
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    return rows;
  }

  template <typename Method, typename Request, typename Message>
  absl::Status CallStream(Method method, const Request& request,
                          const std::function<bool(const Message&)>& receive,
                          const std::function<bool()>& should_stop) {
    ASSIGN_OR_RETURN(const std::shared_ptr<Link> link, CurrentLink());
    grpc::ClientContext context;
    absl::Notification ended;
    bool stopped = false;
    std::thread stopper([&] {
      while (!stopped && !ended.WaitForNotificationWithTimeout(absl::Milliseconds(20))) {
        stopped = should_stop();
      }
      if (stopped) context.TryCancel();
    });
    const auto reader = (*link->stub.*method)(&context, request);
    bool wanted = true;
    for (Message message; wanted && reader->Read(&message);) wanted = receive(message);
    ended.Notify();
    stopper.join();
    if (!wanted) context.TryCancel();
    const grpc::Status status = reader->Finish();
    return stopped || !wanted ? absl::OkStatus() : Conclude(*link, status);
  }

 private:
  absl::StatusOr<Access> FindAccess() {
    if (!choice_.access_file.empty()) return ReadAccessFile(choice_.access_file);
    // A private server would keep a lab's own server from coming back.
    if (had_lab_server_ || !choice_.address.empty()) {
      absl::StatusOr<Access> access = FindServer(choice_.dir, Role::kClient);
      if (!absl::IsNotFound(access.status())) return access;
      if (had_lab_server_) return absl::UnavailableError(access.status().message());
      return ReadAccessFile(AccessPath(choice_.dir, Role::kClient, /*is_private=*/false));
    }
    ASSIGN_OR_RETURN(LocalServer server, UseLocalServer(choice_.dir));
    if (!user_lock_) user_lock_.emplace(std::move(server.lock));
    had_lab_server_ = !HasPrivateServer(choice_.dir);
    return server.access;
  }

  absl::Status Conclude(const Link& link, const grpc::Status& outcome) {
    const absl::Status status = ExplainCall(outcome, link.access);
    absl::MutexLock lock(&mutex_);
    if (absl::IsUnavailable(status) && link_.get() == &link) link_ = nullptr;
    return status;
  }

  const ServerChoice choice_;
  absl::Mutex mutex_;
  std::string access_name_;
  bool had_lab_server_ = false;
  std::optional<UserLock> user_lock_;  // Before link_, so that the channel closes first.
  std::shared_ptr<Link> link_;
};

Connection::Connection(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}

Connection::~Connection() = default;

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(const ServerChoice& choice) {
  SetUpGrpc();
  auto impl = std::make_unique<Impl>(choice);
  RETURN_IF_ERROR(impl->CurrentLink().status());
  return std::unique_ptr<Connection>(new Connection(std::move(impl)));
}

const ServerChoice& Connection::choice() const { return impl_->choice(); }

bool Connection::is_private() const {
  return !choice().dir.empty() && HasPrivateServer(choice().dir);
}

std::string Connection::UserName() const {
  const std::string name = impl_->access_name();
  return name.empty() ? LoginName() : name;
}

bool Connection::Owns(const v1::Job& job) const {
  const std::string name = impl_->access_name();
  if (!name.empty()) return BelongsToAccessName(job.spec(), name);
  return !job.spec().owner_is_access_name() && job.spec().owner() == LoginName();
}

absl::StatusOr<v1::Job> Connection::SubmitJob(v1::JobSpec spec) {
  spec.set_owner(LoginName());
  if (MissingFeature(spec, {}) != nullptr) {
    const absl::StatusOr<v1::ServerInfo> server =
        impl_->Call(&JobStub::DescribeServer, v1::DescribeServerRequest());
    if (!absl::IsUnimplemented(server.status())) RETURN_IF_ERROR(server.status());
    if (const char* missing = MissingFeature(spec, server.value_or(v1::ServerInfo()).features())) {
      return absl::FailedPreconditionError(
          absl::StrCat("the server is too old for ", missing,
                       ", so nothing was submitted: upgrade percolab-server"));
    }
  }
  return impl_->Call(&JobStub::SubmitJob, spec);
}

absl::StatusOr<v1::Job> Connection::GetJob(const std::string& job) {
  return impl_->Call(&JobStub::GetJob, RefTo(job));
}

absl::StatusOr<v1::Job> Connection::PauseJob(const std::string& job) {
  return impl_->Call(&JobStub::PauseJob, RefTo(job));
}

absl::StatusOr<v1::Job> Connection::ResumeJob(const std::string& job) {
  return impl_->Call(&JobStub::ResumeJob, RefTo(job));
}

absl::StatusOr<v1::Job> Connection::CancelJob(const std::string& job) {
  return impl_->Call(&JobStub::CancelJob, RefTo(job));
}

absl::StatusOr<v1::Job> Connection::DeleteJob(const std::string& job) {
  return impl_->Call(&JobStub::DeleteJob, RefTo(job));
}

absl::StatusOr<v1::Job> Connection::ExtendJob(const std::string& job, uint64_t runs) {
  v1::ExtendJobRequest request;
  request.set_job(job);
  request.set_runs(runs);
  return impl_->Call(&JobStub::ExtendJob, request);
}

absl::StatusOr<std::vector<v1::Job>> Connection::ListJobs() {
  return impl_->CallPaged(&JobStub::ListJobs, v1::ListJobsRequest(), &v1::JobsPage::mutable_jobs);
}

absl::StatusOr<v1::WorkerList> Connection::ListWorkers() {
  return impl_->Call(&JobStub::ListWorkers, v1::ListWorkersRequest());
}

absl::StatusOr<v1::NewAccess> Connection::AddAccess(const v1::NamedAccess& wanted) {
  return impl_->Call(&JobStub::AddAccess, wanted);
}

absl::StatusOr<v1::AccessList> Connection::ListAccess() {
  return impl_->Call(&JobStub::ListAccess, v1::ListAccessRequest());
}

absl::StatusOr<v1::NamedAccess> Connection::RemoveAccess(const v1::NamedAccess& named) {
  return impl_->Call(&JobStub::RemoveAccess, named);
}

absl::StatusOr<std::vector<v1::ResultRow>> Connection::GetResults(const v1::RowsRequest& request) {
  return impl_->CallPaged(&JobStub::GetResults, request, &v1::ResultsPage::mutable_rows);
}

absl::StatusOr<std::vector<v1::SizesRow>> Connection::GetSizes(const v1::RowsRequest& request) {
  return impl_->CallPaged(&JobStub::GetSizes, request, &v1::SizesPage::mutable_rows);
}

absl::StatusOr<std::vector<v1::ResultRow>> Connection::GetSlopes(const v1::RowsRequest& request) {
  return impl_->CallPaged(&JobStub::GetSlopes, request, &v1::ResultsPage::mutable_rows);
}

absl::StatusOr<std::vector<v1::BlockRow>> Connection::GetBlocks(const v1::RowsRequest& request) {
  return impl_->CallPaged(&JobStub::GetBlocks, request, &v1::BlocksPage::mutable_rows);
}

absl::Status Connection::VisitBlocks(v1::RowsRequest request,
                                     const std::function<void(const v1::BlockRow&)>& visit) {
  do {
    // A page is some 70,000 small objects.
    google::protobuf::ArenaOptions options;
    options.max_block_size = 64 << 10;
    google::protobuf::Arena arena(options);
    auto& page = *google::protobuf::Arena::CreateMessage<v1::BlocksPage>(&arena);
    RETURN_IF_ERROR(impl_->CallInto(&JobStub::GetBlocks, request, page));
    for (const v1::BlockRow& row : page.rows()) visit(row);
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

absl::Status Connection::WatchJob(const v1::WatchJobRequest& request,
                                  const std::function<bool(const v1::JobUpdate&)>& receive,
                                  const std::function<bool()>& should_stop) {
  return impl_->CallStream(&JobStub::WatchJob, request, receive, should_stop);
}

absl::Status Connection::Backup(const std::function<bool(const v1::BackupChunk&)>& receive,
                                const std::function<bool()>& should_stop) {
  return impl_->CallStream(&JobStub::Backup, v1::BackupRequest(), receive, should_stop);
}

v1::RowsRequest RowsOf(const v1::Job& job) {
  v1::RowsRequest request;
  request.set_job(JobId(job));
  return request;
}

}  // namespace percolab
