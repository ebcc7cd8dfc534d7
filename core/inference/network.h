// All that govos asks of an inference runtime. None of the runtime's types is seen outside this
// folder.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "govos/types.h"

namespace govos {

/// Planes of one size, one after another.
struct Tensor {
  int channels = 0;
  Size size;
  std::vector<float> values;

  void resize(int newChannels, Size newSize) {
    channels = newChannels;
    size = newSize;
    values.resize(static_cast<std::size_t>(channels) * size.area());
  }
  float* channel(int index) { return values.data() + index * size.area(); }
  [[nodiscard]] const float* channel(int index) const {
    return values.data() + index * size.area();
  }
};

/// Something that is needed is not installed. What is there but damaged is a plain Error.
class NotInstalled : public Error {
 public:
  using Error::Error;
};

/// A tensor's lengths. One that the model leaves open is 0 or less.
using Dimensions = std::vector<std::int64_t>;

/// Floats of any shape.
struct Array {
  Dimensions dimensions;
  std::vector<float> values;
};

/// Any number of threads may run it at once.
class Network {
 public:
  virtual ~Network() = default;

  /// Runs on the caller's thread alone. The tensors are in the model's order, and the outputs must
  /// have their shapes already.
  virtual void run(std::span<const Tensor> inputs, std::span<Tensor> outputs) const = 0;

  /// For a model with one input: its first output, in whatever shape that comes.
  virtual void runFirst(const Array& input, Array& output) const = 0;
  /// Of each input. It is empty for one that is not a tensor of floats.
  [[nodiscard]] virtual std::vector<Dimensions> inputs() const = 0;
};

/// Makes a network of the bytes of the ONNX file `file`, with the runtime that lies in `folder`.
std::unique_ptr<Network> loadNetwork(const std::filesystem::path& folder,
                                     const std::filesystem::path& file,
                                     std::span<const char> bytes);

/// False in a build without a runtime.
extern const bool kHasRuntime;

}  // namespace govos
