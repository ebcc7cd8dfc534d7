// All that govos asks of an inference runtime. None of the runtime's types is seen outside this
// folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "govos/extras.h"

namespace govos {

/// Something that is needed is not installed. What is there but damaged is a plain Error.
class NotInstalled : public Error {
 public:
  using Error::Error;
};

/// A tensor's lengths. One that a model leaves open is 0 or less.
using Dimensions = std::vector<std::int64_t>;

/// Numbers of any shape. They are floats here, whatever type a model has for them.
struct Tensor {
  Dimensions dimensions;
  std::vector<float> values;

  // These are for a tensor of planes: 1 x channels x height x width.

  void resize(int channels, Size size) {
    dimensions = {1, channels, size.height, size.width};
    values.resize(static_cast<std::size_t>(channels) * size.area());
  }
  [[nodiscard]] int channels() const { return static_cast<int>(dimensions[1]); }
  [[nodiscard]] Size size() const {
    return {static_cast<int>(dimensions[3]), static_cast<int>(dimensions[2])};
  }
  float* channel(int index) { return values.data() + index * size().area(); }
  [[nodiscard]] const float* channel(int index) const {
    return values.data() + index * size().area();
  }
};

enum class NumberType { Real, UnsignedByte, SignedByte, Integer, Unsupported };

/// An input or an output, as a model declares it.
struct Port {
  std::string name;
  NumberType type = NumberType::Unsupported;
  Dimensions dimensions;
};

/// Any number of threads may run it at once.
class Network {
 public:
  virtual ~Network() = default;

  [[nodiscard]] virtual const std::vector<Port>& inputs() const = 0;
  [[nodiscard]] virtual const std::vector<Port>& outputs() const = 0;

  /// Takes all inputs, in their order. `results` has an entry for each of the first outputs, which
  /// is null if that one is not wanted.
  virtual void run(std::span<const Tensor* const> given,
                   std::span<Tensor* const> results) const = 0;
};

struct SessionOptions {
  std::filesystem::path runtime;  ///< The shared library.
  InferenceProvider provider = InferenceProvider::Cpu;
  int device = 0;
  int threads = 1;  ///< For one run, the caller's among them.
};

/// The most that one tensor of a user's model may take, and all that it has at once in a run.
inline constexpr std::size_t kLargestTensorMiB = 256;
inline constexpr std::size_t kLargestRunMiB = 1024;

/// Makes a network of the bytes of one of our own files. `file` is for messages.
std::unique_ptr<Network> loadNetwork(const SessionOptions& options,
                                     const std::filesystem::path& file,
                                     std::span<const char> bytes);

/// Loads a user's file, with the weights that lie beside it, and holds it to the limits above.
std::unique_ptr<Network> loadLimitedNetwork(const SessionOptions& options,
                                            const std::filesystem::path& file);

/// How messages name a model.
inline std::string subjectOf(const std::filesystem::path& file) {
  return "The model \"" + file.string() + "\"";
}

}  // namespace govos
