#include "inference/memory_budget.h"

#include <cstring>
#include <new>

namespace govos {
namespace {

// Each block has its size before it, in as many bytes as the widest vectors are aligned to. As many
// follow it, since the runtime's kernels may read a vector beyond the end.
constexpr std::size_t kMargin = 64;

thread_local MemoryBudget* current = nullptr;

}  // namespace

MemoryBudget::MemoryBudget(std::size_t largestBlock, std::size_t total)
    : largestBlock_(largestBlock), left_(total) {
  current = this;
}

MemoryBudget::~MemoryBudget() {
  current = nullptr;
}

void* MemoryBudget::allocate(std::size_t bytes) {
  if (current != nullptr) {
    current->exceeded_ = bytes > current->largestBlock_ || bytes > current->left_;
    if (current->exceeded_) throw std::bad_alloc();
    current->left_ -= bytes;
  }
  auto* start = static_cast<char*>(operator new (bytes + 2 * kMargin, std::align_val_t{kMargin}));
  std::memcpy(start, &bytes, sizeof bytes);
  return start + kMargin;
}

void MemoryBudget::release(void* block) {
  if (block == nullptr) return;
  char* start = static_cast<char*>(block) - kMargin;
  std::size_t bytes = 0;
  std::memcpy(&bytes, start, sizeof bytes);
  if (current != nullptr) current->left_ += bytes;
  operator delete (start, std::align_val_t{kMargin});
}

}  // namespace govos
