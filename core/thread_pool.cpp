#include "thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <chrono>
#include <utility>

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

ThreadPool::ThreadPool(int threads) {
  const int total = threads > 0 ? threads : std::min(usableCores(), kBands);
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

void ThreadPool::startErrand(std::function<void()> errand) {
  errand_ = std::move(errand);
  errandState_ = Errand::Waiting;
  const std::lock_guard lock(mutex_);
  wake_.notify_one();
}

bool ThreadPool::runErrand() {
  Errand waiting = Errand::Waiting;
  if (errandState_ != waiting || !errandState_.compare_exchange_strong(waiting, Errand::Running))
    return false;
  try {
    errand_();
  } catch (...) {
    errandFailure_ = std::current_exception();
  }
  errandState_ = Errand::None;
  errandState_.notify_one();
  return true;
}

void ThreadPool::finishErrand() {
  runErrand();
  errandState_.wait(Errand::Running);
  if (errandFailure_) std::rethrow_exception(std::exchange(errandFailure_, nullptr));
}

void ThreadPool::abandonErrand() noexcept {
  Errand waiting = Errand::Waiting;
  errandState_.compare_exchange_strong(waiting, Errand::None);
  errandState_.wait(Errand::Running);
  errandFailure_ = nullptr;
}

void ThreadPool::work() {
  using Clock = std::chrono::steady_clock;
  for (;;) {
    for (auto lastBusy = Clock::now(); Clock::now() - lastBusy < kPatience;) {
      if (runErrand() || runOne(false)) {
        lastBusy = Clock::now();
      } else {
        std::this_thread::yield();
      }
    }
    std::unique_lock lock(mutex_);
    ++sleepers_;
    wake_.wait(lock, [this] {
      return stopping_ || !unclaimed_.load().empty() || errandState_ == Errand::Waiting;
    });
    --sleepers_;
    if (stopping_) return;
  }
}

}  // namespace govos
