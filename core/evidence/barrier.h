#pragma once

#include <cstdint>
#include <span>

#include "image/plane.h"

namespace govos {

/// Minimum barrier distance: over the paths from a source to a node, the least range (highest
/// less lowest value) that a path must span, summed over channels. It is low wherever colour or
/// flow runs on from the sources without a step. Line sweeps approximate it.
class Barrier {
 public:
  struct Channel {
    const Plane* plane;
    float weight;
    float middle;  ///< Values are told apart within `reach` of this.
  };

  /// Takes two or three channels. Sources are the nodes where `sources` is above a half.
  void measure(std::span<const Channel> channels, float reach, const Plane& sources,
               Plane& distance);

  using Levels = PlaneOf<std::int16_t>;
  /// The channels, and the best path found so far to each node. Rows are padded to whole vectors.
  struct Paths {
    std::array<Levels, 3> value;
    std::array<Levels, 3> high;
    std::array<Levels, 3> low;
    Levels barrier;
  };

 private:
  Paths upright_;
  Paths turned_;
};

}  // namespace govos
