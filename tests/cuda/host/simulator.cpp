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
std::array<char, 8> contextOfDevice;
thread_local void* context = nullptr;

/// As the runtime does: a thread without a context is given device 0's.
void needContext() {
  if (context == nullptr) context = contextOfDevice.data();
  simulator().contexts.insert(
      static_cast<int>(static_cast<char*>(context) - contextOfDevice.data()));
}

/// Counts down to a failure, which then stays.
bool due(long& countdown) {
  return countdown == 0 || (countdown > 0 && --countdown < 0);
}

template <typename Action>
cudaError_t call(const Action& action) {
  ++simulator().traffic.calls;
  if (due(simulator().callsUntilLoss)) return cudaErrorLaunchFailure;
  action();
  needContext();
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
  needContext();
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
  *count = simulator().devices;
  return *count == 0 ? cudaErrorNoDevice : cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  return call([&] { context = &contextOfDevice.at(device); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return call([&] { *stream = streams.emplace_back(new SimulatedStream); });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  ++simulator().traffic.waits;
  return call([&] { finish(stream); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  needContext();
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

cudaError_t govos::launch(cudaStream_t stream, int blocks, int parts,
                          std::function<void(const Block&)> kernel) {
  const long number = ++simulator().traffic.launches;
  return call([&] {
    stream->work.emplace_back([blocks, parts, number, kernel = std::move(kernel)] {
      std::vector<int> order(static_cast<std::size_t>(blocks) * parts);
      std::iota(order.begin(), order.end(), 0);
      std::minstd_rand random(number);
      std::shuffle(order.begin(), order.end(), random);
      for (const int k : order)
        kernel(Block(k % blocks, k / blocks, random(), simulator().dropsAThread));
    });
  });
}

void* govos::currentContext() {
  return context;
}

void govos::setCurrentContext(void* wanted) {
  context = wanted;
}

double govos::wallSeconds() {
  return static_cast<double>(simulator().traffic.launches) * simulator().secondsForALaunch;
}
