#pragma once

#include <span>

#include "image/plane.h"

namespace govos {

/// A camera that travels moves each still point along a line, by as much as the point is near.
/// This is the differential epipolar constraint (Brooks, Chojnacki and Baumela, 1997).
class EpipolarModel {
 public:
  struct Sample {
    float x;  ///< From the middle of the picture, and about 1 at its border.
    float y;
    float u;  ///< The flow.
    float v;
  };

  /// Most of the samples are of the still scene.
  void fit(std::span<const Sample> samples);
  /// How far the flow leaves its line, with a sign.
  [[nodiscard]] float distance(const Sample& sample) const;

 private:
  std::array<float, 9> weights_{};
};

}  // namespace govos
