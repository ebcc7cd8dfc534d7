#include "simulator.h"

#include <sanitizer/asan_interface.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <launch.cuh>
#include <map>
#include <numeric>
#include <random>
#include <vector>

struct SimulatedStream {
  std::vector<std::function<void()>> work;
};

namespace govos::test {

Simulator& simulator() {
  static Simulator state;
  return state;
}

}  // namespace govos::test

namespace {

using govos::test::simulator;
using Blocks = std::map<const void*, std::size_t>;

Blocks deviceBlocks;
Blocks pinnedBlocks;
std::vector<cudaStream_t> streams;
thread_local int currentDevice = 0;

/// Counts down to a failure, which then stays.
bool due(long& countdown) {
  return countdown == 0 || (countdown > 0 && --countdown < 0);
}

template <typename Action>
cudaError_t call(const Action& action) {
  ++simulator().traffic.calls;
  if (due(simulator().callsUntilLoss)) return cudaErrorLaunchFailure;
  action();
  return cudaSuccess;
}

void requireWithin(const Blocks& blocks, const void* start, std::size_t bytes) {
  auto block = blocks.upper_bound(start);
  if (block == blocks.begin()) std::abort();
  --block;
  if (static_cast<const char*>(start) + bytes >
      static_cast<const char*>(block->first) + block->second)
    std::abort();
}

void finish(cudaStream_t stream) {
  if (stream->work.empty()) return;
  for ([[maybe_unused]] const auto& [block, bytes] : deviceBlocks)
    ASAN_UNPOISON_MEMORY_REGION(block, bytes);
  for (const auto& step : stream->work) step();
  for ([[maybe_unused]] const auto& [block, bytes] : deviceBlocks)
    ASAN_POISON_MEMORY_REGION(block, bytes);
  stream->work.clear();
}

cudaError_t allocate(Blocks& blocks, void** block, std::size_t bytes) {
  if (due(simulator().allocationsUntilFull)) return cudaErrorMemoryAllocation;
  return call([&] {
    ++simulator().traffic.allocations;
    ++simulator().heldBlocks;
    *block = std::memset(std::malloc(bytes), 0xFF, bytes);
    blocks[*block] = bytes;
  });
}

/// As on a device, freeing waits for all work.
cudaError_t release(Blocks& blocks, void* block) {
  std::for_each(streams.begin(), streams.end(), finish);
  ASAN_UNPOISON_MEMORY_REGION(block, blocks.at(block));
  simulator().heldBlocks -= static_cast<long>(blocks.erase(block));
  std::free(block);
  return cudaSuccess;
}

}  // namespace

const char* cudaGetErrorString(cudaError_t status) {
  return status == cudaErrorMemoryAllocation ? "out of memory"
         : status == cudaErrorNoDevice       ? "no CUDA-capable device is detected"
                                             : "unspecified launch failure";
}

cudaError_t cudaGetDeviceCount(int* count) {
  return simulator().devices == 0 ? cudaErrorNoDevice : call([&] { *count = simulator().devices; });
}

cudaError_t cudaGetDevice(int* device) {
  return call([&] { *device = currentDevice; });
}

cudaError_t cudaSetDevice(int device) {
  return call([&] { currentDevice = device; });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return call([&] { *stream = streams.emplace_back(new SimulatedStream); });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  ++simulator().traffic.waits;
  return call([&] { finish(stream); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  std::erase(streams, stream);
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** block, std::size_t bytes) {
  return allocate(deviceBlocks, block, bytes);
}

cudaError_t cudaFree(void* block) {
  return release(deviceBlocks, block);
}

cudaError_t cudaMallocHost(void** block, std::size_t bytes) {
  return allocate(pinnedBlocks, block, bytes);
}

cudaError_t cudaFreeHost(void* block) {
  return release(pinnedBlocks, block);
}

cudaError_t cudaMemsetAsync(void* target, int value, std::size_t bytes, cudaStream_t stream) {
  requireWithin(deviceBlocks, target, bytes);
  return call([&] { stream->work.emplace_back([=] { std::memset(target, value, bytes); }); });
}

cudaError_t cudaMemcpyAsync(void* target, const void* source, std::size_t bytes,
                            cudaMemcpyKind kind, cudaStream_t stream) {
  const bool up = kind == cudaMemcpyHostToDevice;
  requireWithin(deviceBlocks, up ? target : source, bytes);
  requireWithin(pinnedBlocks, up ? source : target, bytes);
  auto& traffic = simulator().traffic;
  ++(up ? traffic.uploads : traffic.downloads);
  (up ? traffic.bytesUp : traffic.bytesDown) += bytes;
  return call([&] { stream->work.emplace_back([=] { std::memcpy(target, source, bytes); }); });
}

cudaError_t govos::launch(cudaStream_t stream, int count, std::function<void(int)> kernel) {
  const long number = ++simulator().traffic.launches;
  return call([&] {
    stream->work.emplace_back([count, number, kernel = std::move(kernel)] {
      std::vector<int> threads(count);
      std::iota(threads.begin(), threads.end(), 0);
      std::shuffle(threads.begin(), threads.end(), std::minstd_rand(number));
      if (simulator().dropsAThread) threads.pop_back();
      for (const int thread : threads) kernel(thread);
    });
  });
}
