#pragma once

#include <cstdint>

#include "image/placement.h"
#include "image/plane.h"

namespace govos {

/// What a user has chosen.
struct Selection {
  enum Kind { Movers, Point, Box, Mask };

  Kind kind = Movers;
  Rect box;                      ///< In pixels. A point is one pixel.
  PlaneOf<std::uint8_t> labels;  ///< Of a mask.
};

/// The same, on a frame's grid.
struct Pick {
  Selection::Kind kind = Selection::Movers;
  Rect box;             ///< The nodes around it.
  Plane cover;          ///< The share of each node that it covers.
  PlaneOf<int> owners;  ///< The label that each node has, if it is an object's at all.

  /// Throws Error if it lies outside the picture.
  void place(const Selection& selection, const Placement& placement);
};

}  // namespace govos
