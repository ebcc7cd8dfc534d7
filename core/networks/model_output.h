#pragma once

#include <optional>

#include "image/plane.h"
#include "inference/network.h"

namespace govos {

/// "1x3x?x?", for messages.
std::string describe(const Dimensions& dimensions);

/// How the maps of an output lie in it.
struct MapLayout {
  Size size;
  int channels = 1;
  bool interleaved = false;

  /// Empty for an output that holds no maps. `picture` is the size of the model's input.
  static std::optional<MapLayout> of(Dimensions dimensions, Size picture);
};

/// Turns the output of a user's model into the probability of the object.
class OutputReader {
 public:
  /// Throws Error for wrong text.
  explicit OutputReader(const ExtraSettings& extras);

  /// Throws an Error that says what was expected.
  void read(const Tensor& output, NumberType type, Size picture, Plane& object) const;

 private:
  [[nodiscard]] bool counts(float index) const;
  void readMap(const Tensor& output, NumberType type, Plane& object) const;
  void readClasses(const Tensor& output, NumberType type, const MapLayout& layout,
                   Plane& object) const;

  std::string subject_;
  bool logOdds_;
  std::vector<float> classes_;  // Empty for all but 0.
};

}  // namespace govos
