#pragma once

#include <cstdint>

#include "image/plane.h"

namespace govos {

/// A picture at the working size.
struct Snapshot {
  ColourPlanes colour;
  /// Luma at twice the grid's size. A word holds a pixel and those to its right, below it, and
  /// below to the right, so that one gather fetches all that a bilinear sample needs.
  PlaneOf<std::uint32_t> quads;
  float meanLuma = 0;

  [[nodiscard]] Size grid() const { return colour[0].size(); }

  /// Sets the rows first..last of `quads`, which has the size of `luma`.
  void packRows(const Plane& luma, int first, int last);
};

/// For each node, the mean absolute difference between its luma and the target's where `flow`
/// leads. A change of the whole picture's brightness doesn't count.
void warpError(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
               Plane& error);

}  // namespace govos
