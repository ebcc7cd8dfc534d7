#pragma once

#include <cfenv>
#include <filesystem>
#include <memory>

#include "inference/onnx_api.h"

namespace govos {

/// One copy of ONNX Runtime. It is opened only when a network is wanted, so the plugin loads
/// without it. It has static state, so it is never closed.
class Runtime {
 public:
  template <typename T>
  using Handle = std::unique_ptr<T, void (*)(T*)>;

  /// Throws NotInstalled. Thread-safe.
  static const Runtime& open(const std::filesystem::path& library);

  /// Calls an entry of the table. A failure is an Error with the runtime's words, in one line.
  template <typename Entry, typename... Arguments>
  void call(Arguments... arguments) const {
    check(Entry::in(table_)(arguments...));
  }

  /// Takes over an object that the entry `Release` ends.
  template <typename Release, typename T>
  Handle<T> own(T* object) const {
    return {object, Release::in(table_)};
  }

  /// Calls an entry that gives a new T through its last argument.
  template <typename T, typename Create, typename Release, typename... Arguments>
  [[nodiscard]] Handle<T> make(Arguments... arguments) const {
    T* object = nullptr;
    call<Create>(arguments..., &object);
    return own<Release>(object);
  }

  [[nodiscard]] const ort::Environment* environment() const { return environment_; }
  [[nodiscard]] const ort::MemoryInfo* memory() const { return memory_; }

 private:
  /// What sessions that ask for the environment's allocator get. See MemoryBudget.
  struct BudgetedAllocator : ort::Allocator {
    const ort::MemoryInfo* memory;
  };

  explicit Runtime(const std::filesystem::path& library);
  void check(ort::Status* status) const;

  void* const* table_ = nullptr;
  ort::Environment* environment_ = nullptr;
  ort::MemoryInfo* memory_ = nullptr;
  BudgetedAllocator allocator_{};
};

/// The runtime clears its caller's flags for denormal numbers. This puts them back.
class FloatFlagsGuard {
 public:
  FloatFlagsGuard() { std::fegetenv(&saved_); }
  ~FloatFlagsGuard() { std::fesetenv(&saved_); }
  FloatFlagsGuard(const FloatFlagsGuard&) = delete;
  FloatFlagsGuard& operator=(const FloatFlagsGuard&) = delete;

 private:
  std::fenv_t saved_{};
};

/// From the kernel's lists in `folder`. On ARM, the runtime then writes past the end of a table
/// (its issues 24092, 24221 and 28301).
bool hasCoresOffline(const std::filesystem::path& folder);

}  // namespace govos
