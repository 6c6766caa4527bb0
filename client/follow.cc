#include "client/follow.h"

#include <iostream>

#include "absl/time/clock.h"
#include "client/interrupt.h"
#include "client/progress_display.h"
#include "proto/status_macros.h"

namespace percolab {

absl::StatusOr<v1::Job> FollowJob(Connection& connection, v1::Job job,
                                  const FollowOptions& options) {
  ProgressDisplay display(options.columns);
  v1::WatchJobRequest request;
  request.set_job(JobId(job));
  request.set_with_results(options.show_progress && display.is_live());
  request.set_interval_seconds(request.with_results() ? 0.5 : 1);

  bool server_lost = false;
  absl::Status checked;
  const auto receive = [&](const v1::JobUpdate& update) {
    if (std::exchange(server_lost, false)) std::cerr << "the server is back\n";
    job = update.job();
    if (job.state() != v1::JOB_STATE_RUNNING) return false;
    if (options.show_progress) display.Show(update);
    if (options.check) checked = options.check(job);
    return checked.ok();
  };
  while (job.state() == v1::JOB_STATE_RUNNING && !Interrupted()) {
    const absl::Status status = connection.WatchJob(request, receive, Interrupted);
    RETURN_IF_ERROR(checked);
    if (status.ok()) continue;
    if (!absl::IsUnavailable(status)) return status;
    if (!std::exchange(server_lost, true)) {
      display.Erase();
      std::cerr << status.message() << "\nwaiting for the server to come back; Ctrl-C gives up\n";
    }
    absl::SleepFor(absl::Milliseconds(500));
  }
  return job;
}

}  // namespace percolab
