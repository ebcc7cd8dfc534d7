#pragma once

#include <cstdint>

#include "image/plane.h"

namespace govos {

/// A picture at the working size.
struct Snapshot {
  ColourPlanes colour;
  /// At twice the grid's size, and with a spare row below, which samples on the last one read.
  PlaneOf<std::uint8_t> luma;
  float meanLuma = 0;

  [[nodiscard]] Size grid() const { return colour[0].size(); }

  void reserveLuma() { luma.resize({2 * grid().width, 2 * grid().height + 1}); }
  /// Rounds the rows first..last of `exact` into `luma`.
  void storeLuma(const Plane& exact, int first, int last);
};

/// For each node, the mean absolute difference between its luma and the target's where `flow`
/// leads. A change of the whole picture's brightness doesn't count.
void warpError(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
               Plane& error);

}  // namespace govos
