#include "base/task_queue.h"

namespace govos {

void Task::run() noexcept {
  State waiting = Waiting;
  if (!state_.compare_exchange_strong(waiting, Running)) return;
  try {
    const BusyCore busy;
    work_();
  } catch (...) {
    failure_ = std::current_exception();
  }
  work_ = nullptr;
  state_ = Done;
  state_.notify_all();
}

void Task::finish() {
  run();
  state_.wait(Running);
  if (failure_) std::rethrow_exception(failure_);
}

void Task::cancel() noexcept {
  State waiting = Waiting;
  if (state_.compare_exchange_strong(waiting, Done)) work_ = nullptr;
}

TaskQueue::~TaskQueue() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

std::shared_ptr<Task> TaskQueue::add(std::function<void()> work) {
  auto task = std::make_shared<Task>(std::move(work));
  if (!hasThreads()) return task;
  const std::lock_guard lock(mutex_);
  waiting_.push_back(task);
  if (std::ssize(waiting_) > idle_ && std::ssize(threads_) < mostThreads_)
    threads_.emplace_back([this] { serve(); });
  changed_.notify_one();
  return task;
}

void TaskQueue::serve() {
  std::unique_lock lock(mutex_);
  for (;;) {
    ++idle_;
    changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
    --idle_;
    if (stopping_) return;
    const std::shared_ptr<Task> task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    task->run();
    lock.lock();
  }
}

}  // namespace govos
