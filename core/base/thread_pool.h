#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "base/wide_vectors.h"

namespace govos {

/// What the setting `threads` stands for. 0 is one for each core in the CPU affinity mask, up to
/// the number that pays.
int threadCountFor(int threads);

/// Runs numbered tasks on a few threads, the caller's among them. One thread calls it at a time.
/// Callers split work in ways that don't depend on the number of threads, so neither do results.
class ThreadPool {
 public:
  explicit ThreadPool(int threads);
  ~ThreadPool();

  /// Calls task(0) to task(count - 1) and waits for them. A task may not call run().
  template <typename Task>
  void run(int count, const Task& task) {
    dispatch(count, &task, [](const void* t, int i) { (*static_cast<const Task*>(t))(i); });
  }

  /// Calls each of the tasks, which are numbered in this order.
  template <typename... Tasks>
  void inParallel(const Tasks&... tasks) {
    run(sizeof...(tasks), [&](int i) { ((i-- == 0 ? tasks() : void()), ...); });
  }

  /// Calls task(first, last) for the parts of the range 0..length.
  template <typename Task>
  void runBands(int length, const Task& task) {
    run(kBands, [&](int i) {
      withWideVectors([&] { task(length * i / kBands, length * (i + 1) / kBands); });
    });
  }

  /// Calls task(side, first, last) for the parts of that range on each of two sides, such as the
  /// directions of flow. Two threads keep to a side each.
  template <typename Task>
  void runSides(int length, const Task& task) {
    constexpr int kParts = kBands / 2;
    run(kBands, [&](int i) {
      withWideVectors([&] {
        task(i / kParts, length * (i % kParts) / kParts, length * (i % kParts + 1) / kParts);
      });
    });
  }

  static constexpr int kBands = 8;

 private:
  using Call = void (*)(const void*, int);

  struct alignas(8) Span {
    int first;
    int last;
    [[nodiscard]] bool empty() const { return first == last; }
  };

  void dispatch(int count, const void* task, Call call);
  /// The caller takes tasks from the front and the workers from the back, so that each thread keeps
  /// to the same part of the picture from step to step, and finds it in its own cache.
  bool runOne(bool fromFront);
  void work();
  void stop();

  int cores_;

  // Written only while no task is open, and published by `unclaimed_`.
  const void* task_ = nullptr;
  Call call_ = nullptr;

  std::atomic<Span> unclaimed_{Span{0, 0}};
  std::atomic<int> unfinished_{0};
  std::atomic<int> sleepers_{0};

  std::mutex mutex_;
  std::condition_variable wake_;
  bool stopping_ = false;       // Guarded by mutex_.
  std::exception_ptr failure_;  // Guarded by mutex_ while tasks are open.
  std::vector<std::thread> workers_;
};

}  // namespace govos
