// ONNX Runtime, through its C interface. It is opened only when a network is wanted, so the plugin
// loads without it.
#include <dlfcn.h>
#include <onnxruntime_c_api.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <string>

#include "inference/network.h"

namespace govos {
namespace {

template <typename T>
using Handle = std::unique_ptr<T, void (*)(T*)>;

const OrtApi& openRuntime(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "libonnxruntime.so.1";
  const std::string name = "The inference runtime \"" + file.string() + "\"";
  if (!std::filesystem::exists(file)) throw NotInstalled(name + " is missing.");
  // Local, so that the host sees none of its symbols. It has static state, so it is never closed.
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = library != nullptr ? dlsym(library, "OrtGetApiBase") : nullptr;
  if (entry == nullptr) throw NotInstalled(name + " cannot be loaded (" + dlerror() + ").");
  const OrtApi* api = reinterpret_cast<decltype(&OrtGetApiBase)>(entry)()->GetApi(ORT_API_VERSION);
  if (api == nullptr) throw NotInstalled(name + " is older than 1.21.");
  return *api;
}

class OnnxNetwork final : public Network {
 public:
  OnnxNetwork(const OrtApi& api, std::string file, std::span<const char> bytes)
      : api_(api),
        file_(std::move(file)),
        environment_(make(api.ReleaseEnv, api.CreateEnv, ORT_LOGGING_LEVEL_FATAL, "govos")),
        memory_(make(api.ReleaseMemoryInfo, api.CreateCpuMemoryInfo, OrtDeviceAllocator,
                     OrtMemTypeDefault)),
        session_(openSession(bytes)),
        inputs_(namesOf(api.SessionGetInputCount, api.SessionGetInputName)),
        outputs_(namesOf(api.SessionGetOutputCount, api.SessionGetOutputName)) {}

  void run(std::span<const Tensor> inputs, std::span<Tensor> outputs) const override {
    if (inputs.size() != inputs_.size() || outputs.size() != outputs_.size()) {
      fail("it should have " + std::to_string(inputs.size()) + " inputs and " +
           std::to_string(outputs.size()) + " outputs");
    }
    Arguments in = wrap(inputs, inputs_);
    Arguments out = wrap(outputs, outputs_);
    check(api_.Run(session_.get(), nullptr, in.names.data(), in.values.data(), inputs.size(),
                   out.names.data(), outputs.size(), out.values.data()));
  }

  void runFirst(const Array& input, Array& output) const override {
    if (inputs_.size() != 1 || outputs_.empty()) fail("it should have one input, and an output");
    const Handle<OrtValue> value = valueOf(input.values, input.dimensions);
    const OrtValue* given = value.get();
    const std::array names{inputs_[0].c_str(), outputs_[0].c_str()};
    const auto result = make(api_.ReleaseValue, api_.Run, session_.get(), nullptr, names.data(),
                             &given, 1, &names[1], 1);
    output.dimensions = dimensionsOf(*make(api_.ReleaseTypeInfo, api_.GetTypeInfo, result.get()));
    if (output.dimensions.empty()) fail("its first output should be a tensor of 32-bit floats");
    void* data = nullptr;
    check(api_.GetTensorMutableData(result.get(), &data));
    const auto* first = static_cast<const float*>(data);
    output.values.assign(first,
                         first + std::accumulate(output.dimensions.begin(), output.dimensions.end(),
                                                 std::int64_t{1}, std::multiplies()));
  }

  [[nodiscard]] std::vector<Dimensions> inputs() const override {
    std::vector<Dimensions> all;
    for (std::size_t k = 0; k < inputs_.size(); ++k)
      all.push_back(dimensionsOf(
          *make(api_.ReleaseTypeInfo, api_.SessionGetInputTypeInfo, session_.get(), k)));
    return all;
  }

 private:
  struct Arguments {
    std::vector<const char*> names;
    std::vector<OrtValue*> values;
    std::vector<Handle<OrtValue>> owners;
  };

  [[noreturn]] void fail(std::string cause) const {
    std::replace(cause.begin(), cause.end(), '\n', ' ');
    throw Error("Cannot use the model \"" + file_ + "\": " + cause);
  }

  void check(OrtStatus* status) const {
    if (status == nullptr) return;
    const Handle<OrtStatus> owner(status, api_.ReleaseStatus);
    fail(api_.GetErrorMessage(status));
  }

  /// Calls a function that gives an object through its last argument.
  template <typename T, typename Create, typename... Parameters>
  Handle<T> make(void (*release)(T*), Create create, Parameters... parameters) const {
    T* object = nullptr;
    check(create(parameters..., &object));
    return {object, release};
  }

  [[nodiscard]] Handle<OrtSession> openSession(std::span<const char> bytes) const {
    const auto options = make(api_.ReleaseSessionOptions, api_.CreateSessionOptions);
    check(api_.SetIntraOpNumThreads(options.get(), 1));
    check(api_.SetInterOpNumThreads(options.get(), 1));
    // A plan of memory would be kept for each shape, and views have many.
    check(api_.DisableMemPattern(options.get()));
    try {
      return make(api_.ReleaseSession, api_.CreateSessionFromArray, environment_.get(),
                  bytes.data(), bytes.size(), options.get());
    } catch (const Error& error) {
      throw Error(std::string(error.what()) + " A whole ONNX model in one file was expected.");
    }
  }

  template <typename Count, typename Name>
  std::vector<std::string> namesOf(Count countOf, Name nameOf) const {
    OrtAllocator* allocator = nullptr;
    std::size_t count = 0;
    check(api_.GetAllocatorWithDefaultOptions(&allocator));
    check(countOf(session_.get(), &count));
    std::vector<std::string> names;
    for (std::size_t k = 0; k < count; ++k) {
      char* name = nullptr;
      check(nameOf(session_.get(), k, allocator, &name));
      names.emplace_back(name);
      allocator->Free(allocator, name);
    }
    return names;
  }

  [[nodiscard]] Dimensions dimensionsOf(const OrtTypeInfo& type) const {
    const OrtTensorTypeAndShapeInfo* tensor = nullptr;
    check(api_.CastTypeInfoToTensorInfo(&type, &tensor));
    if (tensor == nullptr) return {};
    ONNXTensorElementDataType element{};
    std::size_t count = 0;
    check(api_.GetTensorElementType(tensor, &element));
    check(api_.GetDimensionsCount(tensor, &count));
    Dimensions dimensions(element == ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT ? count : 0);
    check(api_.GetDimensions(tensor, dimensions.data(), dimensions.size()));
    return dimensions;
  }

  [[nodiscard]] Handle<OrtValue> valueOf(const std::vector<float>& values,
                                         std::span<const std::int64_t> shape) const {
    return make(api_.ReleaseValue, api_.CreateTensorWithDataAsOrtValue, memory_.get(),
                const_cast<float*>(values.data()), values.size() * sizeof(float), shape.data(),
                shape.size(), ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT);
  }

  [[nodiscard]] Arguments wrap(std::span<const Tensor> tensors,
                               const std::vector<std::string>& names) const {
    Arguments arguments;
    for (const Tensor& tensor : tensors) {
      const std::array<std::int64_t, 4> shape{1, tensor.channels, tensor.size.height,
                                              tensor.size.width};
      arguments.names.push_back(names[arguments.names.size()].c_str());
      arguments.owners.push_back(valueOf(tensor.values, shape));
      arguments.values.push_back(arguments.owners.back().get());
    }
    return arguments;
  }

  const OrtApi& api_;
  std::string file_;
  Handle<OrtEnv> environment_;
  Handle<OrtMemoryInfo> memory_;
  Handle<OrtSession> session_;
  std::vector<std::string> inputs_;
  std::vector<std::string> outputs_;
};

}  // namespace

const bool kHasRuntime = true;

std::unique_ptr<Network> loadNetwork(const std::filesystem::path& folder,
                                     const std::filesystem::path& file,
                                     std::span<const char> bytes) {
  return std::make_unique<OnnxNetwork>(openRuntime(folder), file, bytes);
}

}  // namespace govos
