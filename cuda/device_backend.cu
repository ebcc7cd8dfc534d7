#include "device_backend.h"

#include <algorithm>
#include <string>

// In angle brackets so that the tests can put their host launcher ahead of ours.
#include <launch.cuh>

#include "kernels.h"

namespace govos {
namespace {

using kernels::Fixed;
using kernels::kStrands;

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  throw Error(std::string("CUDA failed to ") + action + ": " + cudaGetErrorString(status) + ".");
}

/// For releasing. If that fails the device is lost, which an earlier call has reported.
void ignore(cudaError_t /*status*/) {}

/// Makes a device the calling thread's current one, and then restores the application's choice.
class Selection {
 public:
  explicit Selection(int device) : device_(device) {
    check(cudaGetDevice(&before_), "find the current device");
    if (before_ != device) check(cudaSetDevice(device), "select the device");
  }
  ~Selection() {
    if (before_ != device_) ignore(cudaSetDevice(before_));
  }
  Selection(const Selection&) = delete;
  Selection& operator=(const Selection&) = delete;

 private:
  int device_;
  int before_ = 0;
};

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
    const Selection selection(device_);
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "create a stream");
  }

  ~DeviceBackend() override {
    ignore(cudaStreamSynchronize(stream_));
    ignore(cudaStreamDestroy(stream_));
  }

  [[nodiscard]] const char* name() const override { return "cuda"; }

  Memory allocate(std::size_t bytes) override {
    const Selection selection(device_);
    void* block = nullptr;
    check(cudaMalloc(&block, bytes), "allocate device memory");
    Memory memory(static_cast<std::byte*>(block), [](std::byte* held) { ignore(cudaFree(held)); });
    check(cudaMemsetAsync(block, 0, bytes, stream_), "clear device memory");
    return memory;
  }

  void upload(std::span<const Plane* const> planes, float* target) override {
    const Selection selection(device_);
    const std::size_t pitch = padToVectors(planes.front()->area());
    const std::size_t bytes = sizeof(float) * pitch * planes.size();
    if (uploading_) wait();  // The last upload may still be reading the pinned memory.
    float* staged = pinned(outgoing_, bytes);
    for (std::size_t k = 0; k < planes.size(); ++k) {
      float* end = std::copy_n(planes[k]->data(), planes[k]->area(), staged + k * pitch);
      std::fill(end, staged + (k + 1) * pitch, 0.0F);
    }
    check(cudaMemcpyAsync(target, staged, bytes, cudaMemcpyHostToDevice, stream_),
          "upload a frame");
    uploading_ = true;
  }

  void download(const float* source, std::span<Plane* const> planes) override {
    const Selection selection(device_);
    const std::size_t pitch = padToVectors(planes.front()->area());
    const std::size_t bytes = sizeof(float) * pitch * planes.size();
    float* staged = pinned(incoming_, bytes);
    check(cudaMemcpyAsync(staged, source, bytes, cudaMemcpyDeviceToHost, stream_),
          "download labels");
    wait();
    for (std::size_t k = 0; k < planes.size(); ++k) {
      std::copy_n(staged + k * pitch, planes[k]->area(), planes[k]->data());
    }
  }

  void extendChains(const ChainStep& step) override {
    run(step.grid.width * step.grid.height, kernels::ExtendChains{step});
  }

  void propagate(const Propagation& step) override {
    auto* incoming = reserve<Fixed>(votes_, step.nodes);
    if (step.symmetric) run(step.nodes, kernels::ScatterVotes{step, incoming});
    run(step.nodes, kernels::GatherVotes{step, incoming});
  }

  void assignCells(const Cells& cells) override {
    const kernels::CellSums table = tableFor(cells);
    run(cells.grid.area(), kernels::CountCells{cells, table});
    run(cells.grid.area(), kernels::ShareCells{cells, table});
    run(cells.grid.area(), kernels::ClearCells{cells, table});
  }

  void regressCells(const Cells& cells, const float* votes, float* fitted) override {
    const kernels::CellSums table = tableFor(cells);
    run(cells.grid.area(), kernels::SumCells{cells, table, votes});
    run(cells.grid.area(), kernels::FitCells{cells, table, votes, fitted});
    run(cells.grid.area(), kernels::ClearCells{cells, table});
  }

  void sharpen(const Sharpening& step) override {
    auto* range = reserve<Range>(peak_, 1);
    findRange(step.nodes, step.fitted, false, range);
    run(step.nodes, kernels::Sharpen{step, range});
  }

  void sumGram(const Features& features, bool accumulate, double* gram) override {
    multiply(features, nullptr, features.count * features.count, accumulate, gram);
  }

  void factorise(int count, double ridge, double* gram) override {
    run(1, kernels::Factorise{count, ridge, gram});
  }

  void sumMoments(const Features& features, const float* x, bool accumulate,
                  double* moments) override {
    multiply(features, x, features.count, accumulate, moments);
  }

  void solve(int count, const double* factor, const double* moments, float* weights) override {
    run(1,
        kernels::Solve{count, factor, moments, reserve<double>(solution_, kMaxColumns), weights});
  }

  void project(const Features& features, const Projection& step) override {
    run(features.nodes, kernels::Project{features, step});
  }

  void findRange(int nodes, const float* plane, bool accumulate, Range* range) override {
    auto* strands = reserve<Range>(ranges_, kStrands);
    run(kStrands, kernels::RangeOfStrands{nodes, plane, strands});
    run(1, kernels::JoinRanges{strands, accumulate, range});
  }

  void normalise(const Normalisation& step) override { run(step.nodes, kernels::Normalise{step}); }

 private:
  template <typename Kernel>
  void run(int threads, const Kernel& kernel) {
    static_assert(sizeof kernel < 4000, "A kernel's arguments are limited to 4 KiB");
    const Selection selection(device_);
    check(launch(stream_, threads, kernel), "launch a kernel");
  }

  void wait() {
    check(cudaStreamSynchronize(stream_), "finish its work");
    uploading_ = false;
  }

  /// Zeroed when it is new.
  template <typename T>
  T* reserve(Reserve& reserve, std::size_t count) {
    if (reserve.bytes < sizeof(T) * count)
      reserve = {allocate(sizeof(T) * count), sizeof(T) * count};
    return reinterpret_cast<T*>(reserve.memory.get());
  }

  static float* pinned(Reserve& reserve, std::size_t bytes) {
    if (reserve.bytes < bytes) {
      void* block = nullptr;
      check(cudaMallocHost(&block, bytes), "allocate pinned memory");
      reserve = {Memory(static_cast<std::byte*>(block),
                        [](std::byte* held) { ignore(cudaFreeHost(held)); }),
                 bytes};
    }
    return reinterpret_cast<float*>(reserve.memory.get());
  }

  kernels::CellSums tableFor(const Cells& cells) {
    int pitch = 0;
    for (int f = 0; f < cells.count; ++f) pitch = std::max(pitch, cells.families[f].capacity());
    return {reserve<Fixed>(cellSums_, static_cast<std::size_t>(pitch) * cells.count), pitch};
  }

  void multiply(const Features& features, const float* x, int entries, bool accumulate,
                double* sums) {
    auto* strands = reserve<float>(products_, static_cast<std::size_t>(entries) * kStrands);
    run(entries * kStrands, kernels::MultiplyStrands{features, x, strands});
    run(entries, kernels::JoinStrands{strands, accumulate, sums});
  }

  int device_;
  cudaStream_t stream_ = nullptr;
  bool uploading_ = false;
  Reserve outgoing_;  // Pinned, like the next.
  Reserve incoming_;
  Reserve votes_;
  Reserve cellSums_;
  Reserve ranges_;
  Reserve peak_;
  Reserve products_;
  Reserve solution_;
};

}  // namespace

std::unique_ptr<Backend> makeDeviceBackend(int device) {
  return std::make_unique<DeviceBackend>(device);
}

}  // namespace govos
