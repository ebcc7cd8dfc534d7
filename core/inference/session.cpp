// A Network that is a session of ONNX Runtime.
#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "inference/memory_budget.h"
#include "inference/network.h"
#include "inference/runtime.h"

namespace govos {
namespace {

using Values = std::vector<Runtime::Handle<ort::Value>>;

/// Calls `visit` with a value of the C++ type, and what it is to us. False if there is none.
template <typename Visit>
bool withType(ort::ElementType type, const Visit& visit) {
  const auto tried = [&](ort::ElementType candidate, auto example, NumberType number) {
    if (type == candidate) visit(example, number);
    return type == candidate;
  };
  return tried(ort::Float, float{}, NumberType::Real) ||
         tried(ort::Float16, Eigen::half{}, NumberType::Real) ||
         tried(ort::Double, double{}, NumberType::Real) ||
         tried(ort::UInt8, std::uint8_t{}, NumberType::UnsignedByte) ||
         tried(ort::Int8, std::int8_t{}, NumberType::SignedByte) ||
         tried(ort::Bool, std::uint8_t{}, NumberType::Integer) ||
         tried(ort::Int32, std::int32_t{}, NumberType::Integer) ||
         tried(ort::Int64, std::int64_t{}, NumberType::Integer);
}

void appendCuda(const Runtime& runtime, int device, ort::Options* options) {
  const auto cuda = runtime.make<ort::CudaOptions, ort::CreateCudaProviderOptions,
                                 ort::ReleaseCudaProviderOptions>();
  const std::string index = std::to_string(device);
  // Views have many shapes, and a search for the best convolution would be repeated for each.
  const std::array keys{"device_id", "cudnn_conv_algo_search"};
  const std::array values{index.c_str(), "HEURISTIC"};
  runtime.call<ort::UpdateCudaProviderOptions>(cuda.get(), keys.data(), values.data(), keys.size());
  runtime.call<ort::SessionOptionsAppendExecutionProviderCudaV2>(options, cuda.get());
}

void appendOpenVino(const Runtime& runtime, int threads, ort::Options* options) {
  const std::string count = std::to_string(threads);
  const auto append = [&](const char* device) {
    const std::array keys{"device_type", "num_of_threads"};
    const std::array values{device, count.c_str()};
    runtime.call<ort::SessionOptionsAppendExecutionProviderOpenVinoV2>(options, keys.data(),
                                                                       values.data(), keys.size());
  };
  try {
    append("GPU");
  } catch (const Error&) {
    append("CPU");
  }
  // OpenVINO does better with the graph as it was written.
  runtime.call<ort::SetSessionGraphOptimizationLevel>(options, 0);
}

class OnnxSession final : public Network {
 public:
  /// Without `bytes`, it is a user's file.
  OnnxSession(const SessionOptions& options, const std::filesystem::path& file,
              std::span<const char> bytes)
      : runtime_(Runtime::open(options.runtime)),
        subject_(subjectOf(file)),
        limited_(bytes.empty()) {
    // Weights are tensors too, and are copied once while they are packed.
    guarded(kLargestRunMiB, 3 * kLargestRunMiB, [&] {
      const auto settings = settingsOf(options);
      session_ =
          limited_ ? runtime_.make<ort::Session, ort::CreateSession, ort::ReleaseSession>(
                         runtime_.environment(), file.c_str(), settings.get())
                   : runtime_.make<ort::Session, ort::CreateSessionFromArray, ort::ReleaseSession>(
                         runtime_.environment(), bytes.data(), bytes.size(), settings.get());
      inputTypes_ = readPorts<ort::SessionGetInputCount, ort::SessionGetInputName,
                              ort::SessionGetInputTypeInfo>(inputs_);
      readPorts<ort::SessionGetOutputCount, ort::SessionGetOutputName,
                ort::SessionGetOutputTypeInfo>(outputs_);
    });
  }

  [[nodiscard]] const std::vector<Port>& inputs() const override { return inputs_; }
  [[nodiscard]] const std::vector<Port>& outputs() const override { return outputs_; }

  void run(std::span<const Tensor* const> given, std::span<Tensor* const> results) const override {
    guarded(kLargestTensorMiB, kLargestRunMiB, [&] {
      if (given.size() != inputs_.size() || results.size() > outputs_.size())
        throw Error("It has other inputs or outputs than expected.");
      std::vector<std::vector<std::byte>> converted(given.size());
      Values owners;
      std::vector<const char*> names;
      std::vector<ort::Value*> values;
      for (std::size_t k = 0; k < given.size(); ++k) {
        names.push_back(inputs_[k].name.c_str());
        values.push_back(owners.emplace_back(wrap(*given[k], inputTypes_[k], converted[k])).get());
      }
      for (std::size_t k = 0; k < results.size(); ++k) {
        if (results[k] != nullptr) names.push_back(outputs_[k].name.c_str());
      }
      const std::size_t count = given.size();
      values.resize(names.size());
      runtime_.call<ort::Run>(session_.get(), nullptr, names.data(), values.data(), count,
                              names.data() + count, names.size() - count, values.data() + count);
      for (std::size_t k = count; k < values.size(); ++k)
        owners.push_back(runtime_.own<ort::ReleaseValue>(values[k]));
      std::size_t next = count;
      for (Tensor* result : results) {
        if (result != nullptr) unwrap(values[next++], *result);
      }
    });
  }

 private:
  /// Every call into the runtime goes through this.
  template <typename Work>
  void guarded(std::size_t tensorMiB, std::size_t totalMiB, const Work& work) const {
    const FloatFlagsGuard flags;
    const MemoryBudget budget(tensorMiB << 20, totalMiB << 20);
    try {
      work();
    } catch (const Error& error) {
      if (!budget.exceeded()) throw Error(subject_ + " cannot be used. " + error.what());
      throw Error(subject_ + " needs too much memory. The limit is " + std::to_string(tensorMiB) +
                  " MiB for one tensor, and " + std::to_string(totalMiB) + " MiB for all.");
    }
  }

  [[nodiscard]] Runtime::Handle<ort::Options> settingsOf(const SessionOptions& options) const {
    auto settings =
        runtime_.make<ort::Options, ort::CreateSessionOptions, ort::ReleaseSessionOptions>();
    const auto set = [&](const char* key, const char* value) {
      runtime_.call<ort::AddSessionConfigEntry>(settings.get(), key, value);
    };
    runtime_.call<ort::SetIntraOpNumThreads>(settings.get(), options.threads);
    set("session.intra_op.allow_spinning", "0");
    // A plan of memory would be kept for each shape, and views have many.
    runtime_.call<ort::DisableMemPattern>(settings.get());
    if (limited_) {
      set("session.use_env_allocators", "1");
      // It would allocate past that allocator.
      set("optimization.disable_specified_optimizers", "ConstantFolding");
    }
    if (options.provider == InferenceProvider::Cuda)
      appendCuda(runtime_, options.device, settings.get());
    if (options.provider == InferenceProvider::OpenVino)
      appendOpenVino(runtime_, options.threads, settings.get());
    return settings;
  }

  /// The type is 0 for what is no tensor.
  ort::ElementType readType(const ort::TypeInfo* info, Dimensions& dimensions) const {
    const ort::TensorInfo* tensor = nullptr;
    runtime_.call<ort::CastTypeInfoToTensorInfo>(info, &tensor);
    ort::ElementType type{};
    std::size_t count = 0;
    if (tensor == nullptr) return type;
    runtime_.call<ort::GetTensorElementType>(tensor, &type);
    runtime_.call<ort::GetDimensionsCount>(tensor, &count);
    dimensions.resize(count);
    runtime_.call<ort::GetDimensions>(tensor, dimensions.data(), count);
    return type;
  }

  template <typename Count, typename Name, typename Type>
  std::vector<ort::ElementType> readPorts(std::vector<Port>& ports) const {
    ort::Allocator* allocator = nullptr;
    std::size_t count = 0;
    runtime_.call<ort::GetAllocatorWithDefaultOptions>(&allocator);
    runtime_.call<Count>(session_.get(), &count);
    std::vector<ort::ElementType> types;
    for (std::size_t k = 0; k < count; ++k) {
      char* name = nullptr;
      runtime_.call<Name>(session_.get(), k, allocator, &name);
      Port& port = ports.emplace_back(Port{name});
      allocator->release(allocator, name);
      const auto info = runtime_.make<ort::TypeInfo, Type, ort::ReleaseTypeInfo>(session_.get(), k);
      types.push_back(readType(info.get(), port.dimensions));
      withType(types.back(), [&](auto, NumberType number) { port.type = number; });
    }
    return types;
  }

  /// `converted` holds the numbers, unless they stay floats.
  Runtime::Handle<ort::Value> wrap(const Tensor& tensor, ort::ElementType type,
                                   std::vector<std::byte>& converted) const {
    void* data = const_cast<float*>(tensor.values.data());
    std::size_t bytes = 0;
    withType(type, [&](auto example, NumberType number) {
      using Number = decltype(example);
      bytes = sizeof(Number) * tensor.values.size();
      if (type == ort::Float) return;
      converted.resize(bytes);
      data = converted.data();
      std::transform(
          tensor.values.begin(), tensor.values.end(), static_cast<Number*>(data),
          [number](float value) {
            return static_cast<Number>(number == NumberType::Real ? value : std::rint(value));
          });
    });
    return runtime_.make<ort::Value, ort::CreateTensorWithDataAsOrtValue, ort::ReleaseValue>(
        runtime_.memory(), data, bytes, tensor.dimensions.data(), tensor.dimensions.size(), type);
  }

  void unwrap(ort::Value* value, Tensor& tensor) const {
    const auto info = runtime_.make<ort::TypeInfo, ort::GetTypeInfo, ort::ReleaseTypeInfo>(value);
    const bool known = withType(readType(info.get(), tensor.dimensions), [&](auto example, auto) {
      void* data = nullptr;
      runtime_.call<ort::GetTensorMutableData>(value, &data);
      const auto* first = static_cast<const decltype(example)*>(data);
      const std::size_t count = std::accumulate(tensor.dimensions.begin(), tensor.dimensions.end(),
                                                std::size_t{1}, std::multiplies());
      if (sizeof(float) * count > kLargestTensorMiB << 20)
        throw Error("An output passes the limit of " + std::to_string(kLargestTensorMiB) + " MiB.");
      tensor.values.resize(count);
      std::transform(first, first + count, tensor.values.begin(),
                     [](auto number) { return static_cast<float>(number); });
    });
    if (!known) throw Error("An output is no tensor of numbers.");
  }

  const Runtime& runtime_;
  std::string subject_;
  bool limited_;
  Runtime::Handle<ort::Session> session_{nullptr, nullptr};
  std::vector<Port> inputs_;
  std::vector<Port> outputs_;
  std::vector<ort::ElementType> inputTypes_;
};

}  // namespace

std::unique_ptr<Network> loadNetwork(const SessionOptions& options,
                                     const std::filesystem::path& file,
                                     std::span<const char> bytes) {
  return std::make_unique<OnnxSession>(options, file, bytes);
}

std::unique_ptr<Network> loadLimitedNetwork(const SessionOptions& options,
                                            const std::filesystem::path& file) {
  return std::make_unique<OnnxSession>(options, file, std::span<const char>());
}

}  // namespace govos
