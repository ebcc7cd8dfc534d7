#include "base/background_job.h"

#include <utility>

#include "base/task_queue.h"

namespace govos {

BackgroundJob::BackgroundJob(std::function<void()> work, bool threaded) : work_(std::move(work)) {
  if (threaded) thread_ = std::thread([this] { serve(); });
}

BackgroundJob::~BackgroundJob() {
  cancel();
  state_ = Stopping;
  state_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void BackgroundJob::run() noexcept {
  State waiting = Waiting;
  if (!state_.compare_exchange_strong(waiting, Running)) return;
  try {
    work_();
  } catch (...) {
    failure_ = std::current_exception();
  }
  state_ = Idle;
  state_.notify_all();
}

void BackgroundJob::serve() {
  for (State seen = state_; seen != Stopping; seen = state_) {
    if (seen != Waiting) {
      state_.wait(seen);
      continue;
    }
    const BusyCore busy;
    run();
  }
}

void BackgroundJob::start() {
  state_ = Waiting;
  state_.notify_all();
}

void BackgroundJob::finish() {
  run();
  state_.wait(Running);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void BackgroundJob::cancel() noexcept {
  State waiting = Waiting;
  state_.compare_exchange_strong(waiting, Idle);
  state_.wait(Running);
  failure_ = nullptr;
}

}  // namespace govos
