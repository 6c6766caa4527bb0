// The one thread that owns the scheduler and writes the database.
//
// It takes all the workers' messages that have come in, commits what they change in one
// transaction, and only then answers them. If a commit fails it does as a restart would: it ends
// every worker's stream, with nothing acknowledged, and loads the jobs again. So there is one way
// to recover, and every crash tests it.
#ifndef SERVER_COORDINATOR_H_
#define SERVER_COORDINATOR_H_

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "percolab/v1/job_service.pb.h"
#include "server/scheduler/scheduler.h"
#include "server/store/database.h"

namespace percolab {

// The server's end of a stream. Thread-safe; neither call blocks, or does anything after End.
template <typename Message>
class Outlet {
 public:
  virtual ~Outlet() = default;
  virtual void Send(Message message) = 0;
  virtual void End(const absl::Status& status) = 0;
};

using WorkerOutlet = Outlet<v1::ServerMessage>;

// Thread-safe. Calls on jobs block until what they did is on the disk.
class Coordinator {
 public:
  // `jobs` are those in `database`. `on_job_change` is called, on the coordinator's thread, after
  // a job was added, deleted or changed state.
  Coordinator(Database database, Jobs jobs, const SchedulerOptions& options,
              std::function<void()> on_job_change);
  ~Coordinator();

  // `user` is the caller's access name, which may change only its own jobs. It is empty for the
  // server's own client.json.
  absl::StatusOr<v1::Job> Submit(v1::JobSpec spec, const std::string& user = "");
  absl::StatusOr<v1::Job> Get(const std::string& job);
  absl::StatusOr<v1::Job> SetState(const std::string& job, v1::JobState state,
                                   const std::string& user = "");
  absl::StatusOr<v1::Job> Extend(const std::string& job, uint64_t runs,
                                 const std::string& user = "");
  absl::StatusOr<v1::Job> Delete(const std::string& job, const std::string& user = "");
  // `job` itself, unless it is "last" and `user` has a job: then the id of their newest.
  std::string AsMeantBy(const std::string& user, const std::string& job);
  v1::JobsPage ListJobs(uint64_t first_id);
  v1::WorkerList ListWorkers();

  // These return at once.
  StreamId StreamOpened(std::shared_ptr<WorkerOutlet> outlet);
  void Receive(StreamId stream, v1::WorkerMessage message);
  void StreamBroke(StreamId stream);
  void Dismiss(StreamId stream, const absl::Status& status);

  // Removes the obsolete checkpoints in `folder`, and what else SweepScratch does.
  void Sweep(const std::string& folder);

  // Ends the workers' streams, and those opened later, without counting them as crashes.
  void TurnWorkersAway();

 private:
  struct Task {
    std::function<void()> run;
    size_t cost;
  };

  void Post(std::deque<Task>& queue, Task task);
  template <typename Function>
  auto Call(Function function);
  absl::StatusOr<v1::Job> Edit(const std::string& job, const std::string& user,
                               const std::function<absl::Status(uint64_t)>& edit);

  void Loop();
  absl::Status Settle();
  absl::Status Store(const Changes& changes);
  bool Tidy();
  void Recover(const absl::Status& error);
  void EndStreams(const absl::Status& status);
  v1::Job Describe(uint64_t id) const;

  // Of the coordinator's thread alone.
  Database database_;
  const SchedulerOptions options_;
  const std::function<void()> on_job_change_;
  std::optional<Scheduler> scheduler_;
  std::map<StreamId, std::shared_ptr<WorkerOutlet>> streams_;
  absl::Status storage_error_;
  bool is_tidy_ = false;  // No sums of deleted jobs are left.
  bool takes_workers_ = true;
  bool stopping_ = false;

  std::atomic<StreamId> last_stream_ = 0;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Task> worker_events_;
  std::deque<Task> user_calls_;
  std::thread thread_;
};

}  // namespace percolab

#endif  // SERVER_COORDINATOR_H_
