#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

namespace govos {

/// The same work again and again, each time beside its caller. One thread calls it at a time.
class BackgroundJob {
 public:
  /// Without a thread, finish() does the work.
  BackgroundJob(std::function<void()> work, bool threaded);
  /// Waits for work that has begun.
  ~BackgroundJob();

  /// The last round must have been finished.
  void start();
  /// Does the round that was started, or waits for it, and throws what it threw.
  void finish();
  /// Drops that round, or waits for it and ignores its failure.
  void cancel() noexcept;

 private:
  enum State { Idle, Waiting, Running, Stopping };

  void run() noexcept;
  void serve();

  std::function<void()> work_;
  std::atomic<State> state_{Idle};
  std::exception_ptr failure_;  // Belongs to the thread that has set Running, until it sets Idle.
  std::thread thread_;
};

}  // namespace govos
