#pragma once

#include <cstddef>

namespace govos {

/// While this lives, it limits what allocate() gives to its thread. A small model file can ask for
/// any amount of memory, and only the allocator learns of that in time.
class MemoryBudget {
 public:
  MemoryBudget(std::size_t largestBlock, std::size_t total);
  ~MemoryBudget();
  MemoryBudget(const MemoryBudget&) = delete;
  MemoryBudget& operator=(const MemoryBudget&) = delete;

  [[nodiscard]] bool exceeded() const { return exceeded_; }

  /// Throws std::bad_alloc beyond the thread's budget.
  static void* allocate(std::size_t bytes);
  static void release(void* block);

 private:
  std::size_t largestBlock_;
  std::size_t left_;
  bool exceeded_ = false;
};

}  // namespace govos
