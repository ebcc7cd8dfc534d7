#pragma once

#include <cstdint>

#include "image/plane.h"

namespace govos {

/// Minimum barrier distance: over the paths from a source to a node, the least range (highest
/// less lowest value) that a path must span, summed over channels. It is low wherever colour
/// runs on from the sources without a step. Line sweeps approximate it.
class Barrier {
 public:
  /// Weighted values are told apart within `reach` of a channel's middle.
  explicit Barrier(float reach);

  /// Different channels may be set from different threads at once.
  void setChannel(int index, const Plane& values, float weight, float middle);

  /// Over three channels. Sources are the nodes where `sources` is above a half.
  void measure(const Plane& sources, Plane& distance);

  using Levels = PlaneOf<std::int16_t>;
  /// The channels, and the best path found so far to each node. Rows are padded to whole vectors.
  struct Paths {
    std::array<Levels, 3> value;
    std::array<Levels, 3> high;
    std::array<Levels, 3> low;
    Levels barrier;
  };

 private:
  float scale_;  // Levels for each unit of a weighted value.
  Paths upright_;
  Paths turned_;
};

/// Sets the sources for a Barrier: the border is background, except where its label is above
/// `guard`, since the object has been seen to cross it there.
void markBorder(const Plane& labels, float guard, Plane& sources);

}  // namespace govos
