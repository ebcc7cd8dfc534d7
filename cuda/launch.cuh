#pragma once

#include <cuda_runtime.h>

namespace govos {

// __grid_constant__ lets a kernel index the arrays among its arguments where they lie. Without it,
// each thread would copy them to its stack.
template <typename Kernel>
__global__ void runThreads(int count, const __grid_constant__ Kernel kernel) {
  const int thread = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (thread < count) kernel(thread);
}

/// Queues kernel(0) to kernel(count - 1).
template <typename Kernel>
cudaError_t launch(cudaStream_t stream, int count, const Kernel& kernel) {
  constexpr int kBlock = 128;
  cudaLaunchConfig_t shape{};
  shape.gridDim = dim3((count + kBlock - 1) / kBlock);
  shape.blockDim = dim3(kBlock);
  shape.stream = stream;
  return cudaLaunchKernelEx(&shape, runThreads<Kernel>, count, kernel);
}

}  // namespace govos
