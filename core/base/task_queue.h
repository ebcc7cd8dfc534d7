#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace govos {

/// Says, for as long as it lives, that long work takes a core which a pool might have counted on.
class BusyCore {
 public:
  BusyCore() { ++count_; }
  ~BusyCore() { --count_; }
  BusyCore(const BusyCore&) = delete;
  BusyCore& operator=(const BusyCore&) = delete;

  /// In this process.
  static int count() { return count_; }

 private:
  static inline std::atomic<int> count_{0};
};

/// Long work that is done once, by whichever thread comes to it first.
class Task {
 public:
  explicit Task(std::function<void()> work) : work_(std::move(work)) {}

  /// Does the work, unless it has been started or cancelled.
  void run() noexcept;
  /// Does it or waits for it, and throws what it threw.
  void finish();
  /// It is not done after all, unless it has been started.
  void cancel() noexcept;
  [[nodiscard]] bool done() const { return state_ == Done; }

 private:
  enum State { Waiting, Running, Done };

  std::atomic<State> state_{Waiting};
  // These two belong to the thread that has taken the state from Waiting.
  std::function<void()> work_;
  std::exception_ptr failure_;
};

/// Starts tasks in their order, on threads of its own. One thread calls it at a time.
class TaskQueue {
 public:
  /// With 0 threads, a task waits for its own finish().
  explicit TaskQueue(int threads) : mostThreads_(threads) {}
  /// Waits for the tasks that are running.
  ~TaskQueue();

  std::shared_ptr<Task> add(std::function<void()> work);
  [[nodiscard]] bool hasThreads() const { return mostThreads_ > 0; }

 private:
  void serve();

  int mostThreads_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;  // Guards the rest.
  std::condition_variable changed_;
  std::deque<std::shared_ptr<Task>> waiting_;
  int idle_ = 0;
  bool stopping_ = false;
};

}  // namespace govos
