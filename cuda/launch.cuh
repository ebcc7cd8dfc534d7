// All that kernels and the back end need of CUDA beyond its plain calls. The tests have a version
// of this file for the host.
#pragma once

#include <cooperative_groups.h>
#include <cooperative_groups/reduce.h>
#include <cuda_runtime.h>
#include <dlfcn.h>

#include <chrono>
#include <cub/block/block_reduce.cuh>
#include <cuda/atomic>

#define GOVOS_DEVICE __device__

namespace govos {

/// The threads that work together. A kernel is a row of phases, each of which ends in a barrier.
/// Between phases all threads run alike, and touch no memory that the kernel writes.
class Block {
 public:
  static constexpr int kThreads = 256;

  [[nodiscard]] __device__ int index() const { return static_cast<int>(blockIdx.x); }
  /// Which step of a batch it works on.
  [[nodiscard]] __device__ int part() const { return static_cast<int>(blockIdx.y); }

  /// A phase: work(thread).
  template <typename Work>
  __device__ void each(const Work& work) const {
    work(static_cast<int>(threadIdx.x));
    __syncthreads();
  }

  /// A phase that joins every valueOf(thread), in a fixed order.
  template <typename Value, typename Join>
  __device__ auto reduce(const Value& valueOf, const Join& join) const {
    using T = decltype(valueOf(0));
    using Reduction = cub::BlockReduce<T, kThreads>;
    __shared__ typename Reduction::TempStorage storage;
    __shared__ T result;
    const T total = Reduction(storage).Reduce(valueOf(static_cast<int>(threadIdx.x)), join);
    if (threadIdx.x == 0) result = total;
    __syncthreads();
    const T copy = result;
    __syncthreads();
    return copy;
  }

  /// The block's own memory, which starts as garbage. There is one for each type.
  template <typename T>
  __device__ T& shared() const {
    __shared__ T memory;
    return memory;
  }

  /// sums[index] += value, for any number of threads at once. Neighbouring nodes mostly share an
  /// index, so a warp first adds up what goes to each.
  static __device__ void add(long long* sums, int index, long long value) {
    namespace cg = cooperative_groups;
    const cg::coalesced_group alike = cg::labeled_partition(cg::coalesced_threads(), index);
    const long long total = cg::reduce(alike, value, cg::plus<long long>());
    if (alike.thread_rank() == 0) atomic(sums[index]).fetch_add(total, cuda::memory_order_relaxed);
  }

  /// Any number of threads may clear one sum at once.
  static __device__ void clear(long long& sum) { atomic(sum).store(0, cuda::memory_order_relaxed); }

 private:
  using Atomic = cuda::atomic_ref<long long, cuda::thread_scope_device>;
  static __device__ Atomic atomic(long long& value) { return Atomic(value); }
};

// __grid_constant__ lets a kernel index the arrays among its arguments where they lie. Without it,
// each thread would copy them to its stack.
template <typename Kernel>
__global__ void __launch_bounds__(Block::kThreads, 1)
    runBlock(const __grid_constant__ Kernel kernel) {
  kernel(Block());
}

/// Queues `blocks` blocks for each of `parts` parts.
template <typename Kernel>
cudaError_t launch(cudaStream_t stream, int blocks, int parts, const Kernel& kernel) {
  cudaLaunchConfig_t shape{};
  shape.gridDim = dim3(blocks, parts);
  shape.blockDim = dim3(Block::kThreads);
  shape.stream = stream;
  return cudaLaunchKernelEx(&shape, runBlock<Kernel>, kernel);
}

/// A function of the driver, which the runtime has loaded by now. Null if it has not.
template <typename Argument>
auto driverFunction(const char* name) {
  void* driver = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
  return reinterpret_cast<int (*)(Argument)>(driver != nullptr ? dlsym(driver, name) : nullptr);
}

/// Null if the calling thread has none. The runtime cannot tell that from device 0.
inline void* currentContext() {
  static const auto kGet = driverFunction<void**>("cuCtxGetCurrent");
  void* context = nullptr;
  if (kGet != nullptr) kGet(&context);
  return context;
}

inline void setCurrentContext(void* context) {
  static const auto kSet = driverFunction<void*>("cuCtxSetCurrent");
  if (kSet != nullptr) kSet(context);
}

inline double wallSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace govos
