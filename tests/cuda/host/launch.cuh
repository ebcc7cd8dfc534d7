// The part of the CUDA runtime that the back end uses, for the host. See simulator.h.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <functional>

#define GOVOS_DEVICE

// NOLINTBEGIN(readability-identifier-naming): the names are NVIDIA's.
enum cudaError_t {
  cudaSuccess,
  cudaErrorMemoryAllocation,
  cudaErrorLaunchFailure,
  cudaErrorNoDevice
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
inline constexpr unsigned cudaStreamNonBlocking = 1;
using cudaStream_t = struct SimulatedStream*;
// NOLINTEND(readability-identifier-naming)

const char* cudaGetErrorString(cudaError_t status);
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaMalloc(void** block, std::size_t bytes);
cudaError_t cudaFree(void* block);
cudaError_t cudaMallocHost(void** block, std::size_t bytes);
cudaError_t cudaFreeHost(void* block);
cudaError_t cudaMemsetAsync(void* target, int value, std::size_t bytes, cudaStream_t stream);
cudaError_t cudaMemcpyAsync(void* target, const void* source, std::size_t bytes,
                            cudaMemcpyKind kind, cudaStream_t stream);

namespace govos {

/// Each phase runs all threads in another order, and its end is their barrier.
class Block {
 public:
  static constexpr int kThreads = 256;

  Block(int index, int part, unsigned seed, bool faulty)
      : index_(index), part_(part), order_(seed), faulty_(faulty) {}

  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] int part() const { return part_; }

  template <typename Work>
  void each(const Work& work) const {
    order_ = order_ * 1664525 + 1013904223;
    const unsigned stride = order_ >> 8 | 1U;  // Odd, so that it meets every thread.
    for (unsigned k = 0; k < kThreads; ++k) {
      const auto thread = static_cast<int>(((order_ >> 20) + k * stride) % kThreads);
      if (!faulty_ || thread != 1) work(thread);
    }
  }

  template <typename Value, typename Join>
  [[nodiscard]] auto reduce(const Value& valueOf, const Join& join) const {
    std::array<decltype(valueOf(0)), kThreads> values{};
    each([&](int thread) { values[thread] = valueOf(thread); });
    for (int half = kThreads / 2; half > 0; half /= 2) {
      for (int k = 0; k < half; ++k) values[k] = join(values[k], values[k + half]);
    }
    return values[0];
  }

  template <typename T>
  [[nodiscard]] T& shared() const {
    static thread_local T memory;
    std::memset(&memory, 0xFF, sizeof memory);
    return memory;
  }

  static void add(long long* sums, int index, long long value) { sums[index] += value; }
  static void clear(long long& sum) { sum = 0; }

 private:
  int index_;
  int part_;
  mutable unsigned order_;
  bool faulty_;
};

cudaError_t launch(cudaStream_t stream, int blocks, int parts,
                   std::function<void(const Block&)> kernel);

void* currentContext();
void setCurrentContext(void* wanted);
double wallSeconds();

}  // namespace govos
