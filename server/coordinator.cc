#include "server/coordinator.h"

#include <chrono>
#include <future>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "common/system/files.h"
#include "common/system/log.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "proto/access_names.h"
#include "proto/job_rules.h"
#include "server/scheduler/describe.h"
#include "server/store/opening.h"
#include "server/store/rows.h"
#include "server/store/store.h"
#include "server/store/tidy.h"

namespace percolab {
namespace {

constexpr double kTickSeconds = 0.25;
// A commit takes about this many messages and sums at most, which bounds a user's wait behind it.
constexpr size_t kBatchCost = 4000;
constexpr size_t kJobsPageBytes = 2 << 20;

class SystemClock : public Clock {
 public:
  double Seconds() const override {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
  }
  int64_t UnixSeconds() const override { return absl::ToUnixSeconds(absl::Now()); }
};

const SystemClock kSystemClock;

}  // namespace

Coordinator::Coordinator(Database database, Jobs jobs, const SchedulerOptions& options,
                         std::function<void()> on_job_change)
    : database_(std::move(database)),
      options_(options),
      on_job_change_(std::move(on_job_change)),
      scheduler_(std::in_place, options, kSystemClock, std::move(jobs)),
      thread_([this] { Loop(); }) {}

Coordinator::~Coordinator() {
  Post(user_calls_, {[this] { stopping_ = true; }, 0});
  thread_.join();
}

void Coordinator::Post(std::deque<Task>& queue, Task task) {
  const std::lock_guard lock(mutex_);
  queue.push_back(std::move(task));
  wake_.notify_one();
}

template <typename Function>
auto Coordinator::Call(Function function) {
  const auto task = std::make_shared<std::packaged_task<decltype(function())()>>(function);
  auto result = task->get_future();
  Post(user_calls_, {[task] { (*task)(); }, 0});
  return result.get();
}

void Coordinator::Loop() {
  for (double next_tick = 0; !stopping_;) {
    std::vector<Task> events;
    std::deque<Task> calls;
    {
      std::unique_lock lock(mutex_);
      wake_.wait_for(lock, std::chrono::duration<double>(kTickSeconds),
                     [&] { return !worker_events_.empty() || !user_calls_.empty(); });
      for (size_t cost = 0; cost < kBatchCost && !worker_events_.empty();
           worker_events_.pop_front()) {
        cost += events.emplace_back(std::move(worker_events_.front())).cost;
      }
      calls.swap(user_calls_);
    }
    for (const Task& event : events) event.run();
    const bool tick_is_due = kSystemClock.Seconds() >= next_tick;
    if (tick_is_due) {
      scheduler_->Tick();
      Tidy();
      next_tick = kSystemClock.Seconds() + kTickSeconds;
    }
    if (tick_is_due || !events.empty()) Settle().IgnoreError();
    for (const Task& call : calls) call.run();
  }
}

absl::Status Coordinator::Store(const Changes& changes) {
  RETURN_IF_ERROR(PrepareToWrite(database_));
  return Commit(database_, scheduler_->jobs(), changes);
}

// Returns whether it got on. After an error, the next tick tries again.
bool Coordinator::Tidy() {
  if (is_tidy_) return false;
  const absl::StatusOr<bool> removed_some = TidyOneStep(database_);
  is_tidy_ = removed_some.ok() && !*removed_some;
  return removed_some.value_or(false);
}

// Stores what the scheduler has changed, and then lets the world know.
absl::Status Coordinator::Settle() {
  const Changes changes = scheduler_->TakeChanges();
  if (!changes.empty()) {
    if (absl::Status error = Store(changes); !error.ok()) {
      Recover(error);
      return error;
    }
    if (!std::exchange(storage_error_, absl::OkStatus()).ok())
      Log("the database can be written again");
  }
  scheduler_->Dispatch();
  for (auto& [stream, mail] : scheduler_->TakeOutbox()) {
    const auto outlet = streams_.find(stream);
    if (outlet == streams_.end()) continue;
    for (v1::ServerMessage& message : mail.messages) outlet->second->Send(std::move(message));
    if (!mail.end) continue;
    outlet->second->End(*mail.end);
    streams_.erase(outlet);
  }
  // While the disk is full, workers come and go every second.
  for (const std::string& line : scheduler_->TakeLog()) {
    if (storage_error_.ok()) Log(line);
  }
  if (!changes.jobs.empty()) on_job_change_();
  return absl::OkStatus();
}

void Coordinator::Recover(const absl::Status& error) {
  const std::string message = absl::StrCat("cannot store results, because ", error.message());
  if (std::exchange(storage_error_, error) != error) Log(message);
  EndStreams(absl::UnavailableError(message));
  absl::StatusOr<Jobs> jobs = LoadJobs(database_);
  if (!jobs.ok()) {
    Log(absl::StrCat("stopping, because ", jobs.status().message()));
    std::_Exit(1);
  }
  scheduler_.emplace(options_, kSystemClock, *std::move(jobs));
}

void Coordinator::EndStreams(const absl::Status& status) {
  for (const auto& [stream, outlet] : std::exchange(streams_, {})) outlet->End(status);
}

v1::Job Coordinator::Describe(uint64_t id) const {
  v1::Job job = DescribeJob(scheduler_->jobs().at(id), scheduler_->fleet(), kSystemClock.Seconds());
  if (job.state() == v1::JOB_STATE_RUNNING && !storage_error_.ok()) {
    job.set_reason(absl::StrCat(storage_error_.message()));
  }
  return job;
}

absl::StatusOr<v1::Job> Coordinator::Submit(v1::JobSpec spec, const std::string& user) {
  spec.set_owner_is_access_name(!user.empty());
  if (!user.empty()) spec.set_owner(user);
  ASSIGN_OR_RETURN(v1::JobSpec checked, CheckJob(std::move(spec)));
  // 48 bits pass unrounded through spreadsheets, and through JSON readers that use doubles.
  if (!checked.has_seed()) checked.set_seed(RandomWord() >> 16);
  return Call([&]() -> absl::StatusOr<v1::Job> {
    ASSIGN_OR_RETURN(const uint64_t id, NextJobId(database_));
    RETURN_IF_ERROR(scheduler_->Submit(id, RandomWord(), checked));
    RETURN_IF_ERROR(Settle());
    return Describe(id);
  });
}

absl::StatusOr<v1::Job> Coordinator::Get(const std::string& job) {
  return Call([&]() -> absl::StatusOr<v1::Job> {
    ASSIGN_OR_RETURN(const uint64_t id, FindJobId(database_, job));
    return Describe(id);
  });
}

std::string Coordinator::AsMeantBy(const std::string& user, const std::string& job) {
  if (user.empty() || !absl::EqualsIgnoreCase(absl::StripAsciiWhitespace(job), "last")) return job;
  return Call([&] {
    const Jobs& jobs = scheduler_->jobs();
    const auto own = std::find_if(jobs.rbegin(), jobs.rend(), [&](const auto& entry) {
      return BelongsToAccessName(entry.second.spec, user);
    });
    return own == jobs.rend() ? job : absl::StrCat(own->first);
  });
}

absl::StatusOr<v1::Job> Coordinator::Edit(const std::string& job, const std::string& user,
                                          const std::function<absl::Status(uint64_t)>& edit) {
  return Call([&]() -> absl::StatusOr<v1::Job> {
    ASSIGN_OR_RETURN(const uint64_t id, FindJobId(database_, job));
    const v1::Job before = Describe(id);
    if (!user.empty() && !BelongsToAccessName(before.spec(), user)) {
      return absl::PermissionDeniedError(
          absl::StrCat("job ", id, " belongs to ", DescribeOwner(before.spec()),
                       ", and the access name ", Quoted(user),
                       " may change only its own jobs: ask the owner, or whoever runs the server"));
    }
    RETURN_IF_ERROR(edit(id));
    RETURN_IF_ERROR(Settle());
    return scheduler_->jobs().contains(id) ? Describe(id) : before;
  });
}

absl::StatusOr<v1::Job> Coordinator::SetState(const std::string& job, v1::JobState state,
                                              const std::string& user) {
  return Edit(job, user, [&](uint64_t id) { return scheduler_->SetState(id, state); });
}

absl::StatusOr<v1::Job> Coordinator::Extend(const std::string& job, uint64_t runs,
                                            const std::string& user) {
  return Edit(job, user, [&](uint64_t id) { return scheduler_->Extend(id, runs); });
}

absl::StatusOr<v1::Job> Coordinator::Delete(const std::string& job, const std::string& user) {
  absl::StatusOr<v1::Job> deleted = Edit(job, user, [&](uint64_t id) {
    scheduler_->Delete(id);
    is_tidy_ = false;
    return absl::OkStatus();
  });
  // A step at a time, so that workers and other users are served in between.
  for (bool goes_on = deleted.ok(); goes_on;)
    goes_on = Call([&] { return takes_workers_ && Tidy(); });
  return deleted;
}

v1::JobsPage Coordinator::ListJobs(uint64_t first_id) {
  return Call([&] {
    v1::JobsPage page;
    const Jobs& jobs = scheduler_->jobs();
    auto next = jobs.lower_bound(first_id);
    for (size_t bytes = 0; next != jobs.end() && bytes < kJobsPageBytes; ++next) {
      bytes += (*page.add_jobs() = Describe(next->first)).ByteSizeLong();
    }
    if (next != jobs.end()) page.set_next_page_token(absl::StrCat(next->first));
    return page;
  });
}

v1::WorkerList Coordinator::ListWorkers() {
  return Call([&] { return DescribeWorkers(scheduler_->fleet(), kSystemClock.Seconds()); });
}

StreamId Coordinator::StreamOpened(std::shared_ptr<WorkerOutlet> outlet) {
  const StreamId stream = ++last_stream_;
  const auto open = [this, stream, outlet = std::move(outlet)] {
    streams_[stream] = outlet;
    if (!takes_workers_) EndStreams(absl::UnavailableError("the server is stopping"));
  };
  Post(worker_events_, {open, 1});
  return stream;
}

void Coordinator::Receive(StreamId stream, v1::WorkerMessage message) {
  const size_t cost = 1 + message.report().sums_size();
  auto receive = [this, stream, message = std::move(message)] {
    if (streams_.contains(stream)) scheduler_->Receive(stream, message);
  };
  Post(worker_events_, {std::move(receive), cost});
}

void Coordinator::StreamBroke(StreamId stream) {
  const auto forget = [this, stream] {
    if (streams_.contains(stream)) scheduler_->StreamBroke(stream);
  };
  Post(worker_events_, {forget, 1});
}

void Coordinator::Dismiss(StreamId stream, const absl::Status& status) {
  const auto dismiss = [this, stream, status] {
    if (streams_.contains(stream)) scheduler_->Dismiss(stream, status);
  };
  Post(worker_events_, {dismiss, 1});
}

void Coordinator::Sweep(const std::string& folder) {
  SweepScratch(folder, [&](const CheckpointName& name) {
    return Call([&] { return scheduler_->IsObsolete(name); });
  });
}

void Coordinator::TurnWorkersAway() {
  Call([&] {
    takes_workers_ = false;
    EndStreams(absl::UnavailableError("the server is stopping"));
  });
}

}  // namespace percolab
