#include "worker/engine/team.h"

#include <algorithm>
#include <ctime>

namespace percolab {

double ThreadSeconds() {
  timespec time = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

Team::Effort Team::Share(size_t count, uint32_t seats, const Task& task) {
  Batch batch = {task, count, std::vector<bool>(seats)};
  batch.seats[0] = true;
  batch.at_work = 1;
  std::unique_lock lock(mutex_);
  batches_.push_back(&batch);
  for (size_t helper = 1; helper < std::min<size_t>(seats, count); ++helper)
    work_or_call_.notify_one();
  while (batch.next < count) RunNext(batch, 0, lock);
  batches_.remove(&batch);
  task_ended_.wait(lock, [&] { return batch.at_work == 1; });
  if (batch.failure) std::rethrow_exception(batch.failure);
  return batch.effort;
}

void Team::RunNext(Batch& batch, uint32_t seat, std::unique_lock<std::mutex>& lock) {
  const size_t index = batch.next++;
  std::exception_ptr failure;
  lock.unlock();
  const double start = seat == 0 ? 0 : ThreadSeconds();
  try {
    batch.task(index, seat);
  } catch (...) {
    failure = std::current_exception();
  }
  const double helped = seat == 0 ? 0 : ThreadSeconds() - start;
  lock.lock();
  batch.effort.helper_seconds += helped;
  if (!failure) return;
  batch.failure = failure;
  batch.next = batch.count;
}

Team::Batch* Team::NeediestBatch() const {
  Batch* neediest = nullptr;
  for (Batch* batch : batches_) {
    if (batch->next == batch->count || batch->at_work == batch->seats.size()) continue;
    if (neediest == nullptr || batch->at_work < neediest->at_work) neediest = batch;
  }
  return neediest;
}

uint64_t Team::calls() const {
  const std::lock_guard lock(mutex_);
  return calls_;
}

void Team::HelpUntilCalled(uint64_t calls_seen) {
  std::unique_lock lock(mutex_);
  while (calls_ == calls_seen) {
    Batch* const batch = NeediestBatch();
    if (batch == nullptr) {
      work_or_call_.wait(lock);
      continue;
    }
    const auto seat = std::find(batch->seats.begin(), batch->seats.end(), false);
    *seat = true;
    batch->effort.threads = std::max(batch->effort.threads, ++batch->at_work);
    RunNext(*batch, static_cast<uint32_t>(seat - batch->seats.begin()), lock);
    *seat = false;
    if (--batch->at_work == 1) task_ended_.notify_all();
  }
}

void Team::Call() {
  const std::lock_guard lock(mutex_);
  ++calls_;
  work_or_call_.notify_all();
}

}  // namespace percolab
