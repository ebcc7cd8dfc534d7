#include "device_backend.h"

#include <algorithm>
#include <string>

#include "kernels.h"

namespace govos {
namespace {

using kernels::blocksFor;
using kernels::Fixed;

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  throw Error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status) + ".");
}

/// Makes a device the calling thread's current one, and then restores the application's context,
/// or its having none. Going back with cudaSetDevice() would make one on device 0.
class Selection {
 public:
  explicit Selection(int device) : status_(cudaSetDevice(device)) {}
  ~Selection() { setCurrentContext(before_); }
  Selection(const Selection&) = delete;
  Selection& operator=(const Selection&) = delete;

  [[nodiscard]] cudaError_t status() const { return status_; }

 private:
  void* before_ = currentContext();
  cudaError_t status_;
};

/// Makes one call of the runtime on a device.
template <typename Call>
cudaError_t on(int device, const Call& call) {
  const Selection selection(device);
  return selection.status() == cudaSuccess ? call() : selection.status();
}

/// For releasing. If that fails the device is lost, which an earlier call has reported.
template <typename Call>
void release(int device, const Call& call) {
  const Selection selection(device);
  static_cast<void>(call());
}

/// Memory that is only replaced by more, so that a steady stream allocates none.
struct Reserve {
  Backend::Memory memory;
  std::size_t bytes = 0;
};

class DeviceBackend final : public Backend {
 public:
  explicit DeviceBackend(int device) : device_(device) {
    int count = 0;
    check(cudaGetDeviceCount(&count), "find a device");
    if (device >= count) {
      throw Error("CUDA has no device " + std::to_string(device) + ": there are " +
                  std::to_string(count) + ".");
    }
    must("create a stream",
         [&] { return cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking); });
  }

  ~DeviceBackend() override {
    release(device_, [&] { return cudaStreamSynchronize(stream_); });
    release(device_, [&] { return cudaStreamDestroy(stream_); });
  }

  [[nodiscard]] const char* name() const override { return "cuda"; }

  Memory allocate(std::size_t bytes) override {
    void* block = nullptr;
    must("allocate device memory", [&] { return cudaMalloc(&block, bytes); });
    Memory memory = owned(block, cudaFree);
    must("clear device memory", [&] { return cudaMemsetAsync(block, 0, bytes, stream_); });
    return memory;
  }

  void upload(std::span<const Plane* const> planes, float* target) override {
    const std::size_t pitch = padToVectors(planes.front()->area());
    const std::size_t bytes = sizeof(float) * pitch * planes.size();
    if (uploading_) wait();  // The last upload may still be reading the pinned memory.
    float* staged = pinned(outgoing_, bytes);
    for (std::size_t k = 0; k < planes.size(); ++k) {
      float* end = std::copy_n(planes[k]->data(), planes[k]->area(), staged + k * pitch);
      std::fill(end, staged + (k + 1) * pitch, 0.0F);
    }
    must("upload a frame",
         [&] { return cudaMemcpyAsync(target, staged, bytes, cudaMemcpyHostToDevice, stream_); });
    uploading_ = true;
  }

  void download(const float* source, std::span<Plane* const> planes) override {
    const std::size_t pitch = padToVectors(planes.front()->area());
    const std::size_t bytes = sizeof(float) * pitch * planes.size();
    float* staged = pinned(incoming_, bytes);
    must("download labels",
         [&] { return cudaMemcpyAsync(staged, source, bytes, cudaMemcpyDeviceToHost, stream_); });
    wait();
    for (std::size_t k = 0; k < planes.size(); ++k) {
      std::copy_n(staged + k * pitch, planes[k]->area(), planes[k]->data());
    }
  }

  void extendChains(std::span<const ChainStep> steps) override {
    kernels::ExtendChains kernel{static_cast<int>(steps.size()), {}};
    std::copy(steps.begin(), steps.end(), kernel.steps.begin());
    run(blocksFor(steps[0].grid.area()), kernel);
  }

  void propagate(std::span<const Propagation> steps) override {
    constexpr std::size_t kMost = kernels::Propagations::kMost;
    const int nodes = steps[0].nodes;
    kernels::Propagations batch{{}, reserve<Fixed>(votes_, steps[0].symmetric ? kMost * nodes : 0)};
    inBatches(steps, batch.steps, [&](int /*first*/, int count) {
      if (steps[0].symmetric) run(blocksFor(nodes), kernels::ScatterVotes{batch}, count);
      run(blocksFor(nodes), kernels::GatherVotes{batch}, count);
    });
  }

  void assignCells(const Cells& cells) override {
    const kernels::CellSums table = tableFor(cells);
    const int blocks = blocksFor(cells.grid.area());
    run(blocks, kernels::CountCells{table});
    run(blocks, kernels::ShareCells{table});
    run(blocks, kernels::ClearCells{table});
  }

  void regressCells(const Cells& cells, const float* votes, const Sharpening& step) override {
    const kernels::CellSums table = tableFor(cells);
    const int blocks = blocksFor(step.nodes);
    auto* ranges = reserve<Range>(ranges_, blocks);
    run(blocks, kernels::SumCells{table, votes});
    run(blocks, kernels::FitCells{table, votes, step.fitted, ranges});
    run(blocks, kernels::Sharpen{table, step, ranges, blocks});
  }

  void sumGram(const Features& features, bool accumulate, double* gram) override {
    run(features.count * (features.count + 1) / 2,
        kernels::Multiply{features, nullptr, accumulate, gram});
  }

  void factorise(int count, double ridge, double* gram) override {
    run(1, kernels::Factorise{count, ridge, gram});
  }

  void sumMoments(const Features& features, const float* x, bool accumulate,
                  double* moments) override {
    run(features.count, kernels::Multiply{features, x, accumulate, moments});
  }

  void project(const Features& features, const Projection& step) override {
    run(blocksFor(features.nodes), kernels::Project{features, step});
  }

  void normalise(const Normalisation& step, std::span<float* const> planes) override {
    auto* ranges = reserve<Range>(ranges_, planes.size());
    const auto total = static_cast<int>(planes.size());
    kernels::Planes batch{};
    inBatches(planes, batch.planes, [&](int first, int count) {
      run(1, kernels::FindRanges{batch, step.nodes, ranges + first}, count);
    });
    inBatches(planes, batch.planes, [&](int first, int count) {
      run(blocksFor(step.nodes), kernels::Normalise{batch, step, ranges, first, total}, count);
    });
  }

 private:
  template <typename Call>
  void must(const char* action, const Call& call) const {
    check(on(device_, call), action);
  }

  template <typename Kernel>
  void run(int blocks, const Kernel& kernel, int parts = 1) {
    static_assert(sizeof kernel < 4000, "A kernel's arguments are limited to 4 KiB");
    must("launch a kernel", [&] { return launch(stream_, blocks, parts, kernel); });
  }

  /// Fills `batch` from `items` as often as it takes, and calls work(first, count) each time.
  template <typename Items, typename Batch, typename Work>
  static void inBatches(const Items& items, Batch& batch, const Work& work) {
    for (std::size_t first = 0; first < items.size(); first += batch.size()) {
      const std::size_t count = std::min(items.size() - first, batch.size());
      std::copy_n(&items[first], count, batch.begin());
      work(static_cast<int>(first), static_cast<int>(count));
    }
  }

  void wait() {
    must("finish its work", [&] { return cudaStreamSynchronize(stream_); });
    uploading_ = false;
  }

  [[nodiscard]] Memory owned(void* block, cudaError_t (*free)(void*)) const {
    return {static_cast<std::byte*>(block), [device = device_, free](std::byte* held) {
              release(device, [&] { return free(held); });
            }};
  }

  /// Zeroed when it is new.
  template <typename T>
  T* reserve(Reserve& reserve, std::size_t count) {
    if (reserve.bytes < sizeof(T) * count)
      reserve = {allocate(sizeof(T) * count), sizeof(T) * count};
    return reinterpret_cast<T*>(reserve.memory.get());
  }

  float* pinned(Reserve& reserve, std::size_t bytes) const {
    if (reserve.bytes < bytes) {
      void* block = nullptr;
      must("allocate pinned memory", [&] { return cudaMallocHost(&block, bytes); });
      reserve = {owned(block, cudaFreeHost), bytes};
    }
    return reinterpret_cast<float*>(reserve.memory.get());
  }

  kernels::CellSums tableFor(const Cells& cells) {
    int pitch = 0;
    for (int f = 0; f < cells.count; ++f) pitch = std::max(pitch, cells.families[f].capacity());
    return {cells, reserve<Fixed>(cellSums_, static_cast<std::size_t>(pitch) * cells.count), pitch};
  }

  int device_;
  cudaStream_t stream_ = nullptr;
  bool uploading_ = false;
  Reserve outgoing_;  // Pinned, like the next.
  Reserve incoming_;
  Reserve votes_;
  Reserve cellSums_;
  Reserve ranges_;
};

}  // namespace

std::unique_ptr<Backend> makeDeviceBackend(int device) {
  return std::make_unique<DeviceBackend>(device);
}

double deviceClock() {
  return wallSeconds();
}

}  // namespace govos
