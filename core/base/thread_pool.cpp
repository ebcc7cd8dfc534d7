#include "base/thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/task_queue.h"

namespace govos {
namespace {

// A frame's steps follow one another within microseconds, and waking a thread takes longer than
// the shortest of them.
constexpr std::chrono::microseconds kPatience{300};

int usableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

}  // namespace

int threadCountFor(int threads) {
  return threads > 0 ? threads : std::min(usableCores(), ThreadPool::kBands);
}

ThreadPool::ThreadPool(int threads) : cores_(usableCores()) {
  const int total = threadCountFor(threads);
  try {
    for (int i = 1; i < total; ++i) workers_.emplace_back([this] { work(); });
  } catch (...) {
    stop();
    throw;
  }
}

ThreadPool::~ThreadPool() {
  stop();
}

void ThreadPool::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::dispatch(int count, const void* task, Call call) {
  // A worker that shares its core with a network would be put aside in the middle of a step, and
  // the caller would wait for it.
  if (const int taken = BusyCore::count(); workers_.empty() || (taken > 0 && cores_ - taken < 2)) {
    for (int i = 0; i < count; ++i) call(task, i);
    return;
  }
  task_ = task;
  call_ = call;
  unfinished_ = count;
  unclaimed_ = {0, count};
  if (count > 1 && sleepers_ > 0) {
    const std::lock_guard lock(mutex_);
    wake_.notify_all();
  }
  while (unfinished_ > 0) {
    if (!runOne(true)) std::this_thread::yield();
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

bool ThreadPool::runOne(bool fromFront) {
  Span open = unclaimed_;
  const auto rest = [&] {
    return fromFront ? Span{open.first + 1, open.last} : Span{open.first, open.last - 1};
  };
  while (!open.empty() && !unclaimed_.compare_exchange_weak(open, rest())) {
  }
  if (open.empty()) return false;
  try {
    call_(task_, fromFront ? open.first : open.last - 1);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
  --unfinished_;
  return true;
}

void ThreadPool::work() {
  using Clock = std::chrono::steady_clock;
  for (;;) {
    for (auto lastBusy = Clock::now(); Clock::now() - lastBusy < kPatience;) {
      if (runOne(false)) {
        lastBusy = Clock::now();
      } else {
        std::this_thread::yield();
      }
    }
    std::unique_lock lock(mutex_);
    ++sleepers_;
    wake_.wait(lock, [this] { return stopping_ || !unclaimed_.load().empty(); });
    --sleepers_;
    if (stopping_) return;
  }
}

}  // namespace govos
