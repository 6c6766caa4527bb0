// The server's calls, with pages joined and errors in words for the user. Thread-safe, and never
// prints. The calls are explained in job_service.proto; `job` is an id, a name or "last".
#ifndef CLIENT_CONNECTION_CONNECTION_H_
#define CLIENT_CONNECTION_CONNECTION_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "percolab/v1/job_service.pb.h"

namespace percolab {

// Exactly one of `access_file` and `dir` is set.
struct ServerChoice {
  std::string access_file;
  std::string dir;
  std::string address;  // Overrides the server's own, unless empty.
};

class Connection {
 public:
  // Starts a private server if the choice is a directory that has none. Whether the server answers
  // shows at the first call. After a call that failed with Unavailable the next one looks for the
  // server anew, so a connection outlives a restart.
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const ServerChoice& choice);
  ~Connection();

  const ServerChoice& choice() const;

  // Whether the server ends with the last command that uses it, so that no worker can stay with it.
  bool is_private() const;

  // The access name, or else LoginName(); and whether that name submitted `job`.
  std::string UserName() const;
  bool Owns(const v1::Job& job) const;

  // The owner is UserName(). Fails, and submits nothing, if the server is too old for the job.
  absl::StatusOr<v1::Job> SubmitJob(v1::JobSpec spec);
  absl::StatusOr<v1::Job> GetJob(const std::string& job);
  absl::StatusOr<v1::Job> PauseJob(const std::string& job);
  absl::StatusOr<v1::Job> ResumeJob(const std::string& job);
  absl::StatusOr<v1::Job> CancelJob(const std::string& job);
  absl::StatusOr<v1::Job> DeleteJob(const std::string& job);
  absl::StatusOr<v1::Job> ExtendJob(const std::string& job, uint64_t runs);
  absl::StatusOr<std::vector<v1::Job>> ListJobs();
  absl::StatusOr<v1::WorkerList> ListWorkers();
  absl::StatusOr<v1::NewAccess> AddAccess(const v1::NamedAccess& wanted);
  absl::StatusOr<v1::AccessList> ListAccess();
  absl::StatusOr<v1::NamedAccess> RemoveAccess(const v1::NamedAccess& named);

  // Name the job by its id here, so that "last" cannot change between pages: see RowsOf.
  absl::StatusOr<std::vector<v1::ResultRow>> GetResults(const v1::RowsRequest& request);
  absl::StatusOr<std::vector<v1::SizesRow>> GetSizes(const v1::RowsRequest& request);
  absl::StatusOr<std::vector<v1::ResultRow>> GetSlopes(const v1::RowsRequest& request);
  absl::StatusOr<std::vector<v1::BlockRow>> GetBlocks(const v1::RowsRequest& request);
  // The same rows, far more cheaply, for a caller that does not keep them.
  absl::Status VisitBlocks(v1::RowsRequest request,
                           const std::function<void(const v1::BlockRow&)>& visit);

  // Hands each update to `receive` until it returns false or the stream ends. Also ends, with OK,
  // soon after `should_stop` returns true; another thread polls that.
  absl::Status WatchJob(const v1::WatchJobRequest& request,
                        const std::function<bool(const v1::JobUpdate&)>& receive,
                        const std::function<bool()>& should_stop);

  // The same for the pieces of a copy of the database.
  absl::Status Backup(const std::function<bool(const v1::BackupChunk&)>& receive,
                      const std::function<bool()>& should_stop);

 private:
  class Impl;
  explicit Connection(std::unique_ptr<Impl> impl);

  std::unique_ptr<Impl> impl_;
};

// How calls name this very job.
inline std::string JobId(const v1::Job& job) { return std::to_string(job.id()); }

// A request for all the rows of `job`.
v1::RowsRequest RowsOf(const v1::Job& job);

}  // namespace percolab

#endif  // CLIENT_CONNECTION_CONNECTION_H_
