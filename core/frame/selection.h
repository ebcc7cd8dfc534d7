#pragma once

#include <cstdint>
#include <span>

#include "govos/extras.h"
#include "image/placement.h"
#include "image/plane.h"

namespace govos {

/// A prompt that has been checked, with a copy of its mask.
struct Selection {
  enum Kind { Movers, Point, Box, Mask };

  Selection() = default;
  /// Throws Error if it makes no sense.
  explicit Selection(const Prompt& prompt);

  Kind kind = Movers;
  Prompt::Role role = Prompt::Object;
  int label = 1;
  Rect box;                      ///< In pixels. A point is one pixel.
  PlaneOf<std::uint8_t> labels;  ///< Of a mask.
};

/// A point, a box or a mask, on a frame's grid.
struct Mark {
  Selection::Kind kind = Selection::Movers;
  Rect box;     ///< The nodes around it.
  Plane cover;  ///< The share of each node that it covers.
};

/// All that a user says of one frame. If that is more than one prompt, it counts as a mask.
struct Pick : Mark {
  /// What is said of one object.
  struct Part : Mark {
    Prompt::Role role = Prompt::Object;
    int slot = 1;  ///< Its object's label. What is no object has a slot that no label has.
    Plane found;   ///< What it has been taken to mean, once its frame has been outlined.
  };

  std::vector<Part> parts;
  PlaneOf<int> owners;    ///< The slot that each node has, if it is an object's at all.
  bool adds = false;      ///< The objects that have been chosen before stay.
  bool compound = false;  ///< The parts are still to be found, and added to `cover` and `owners`.

  /// Throws Error if one lies outside the picture.
  void place(std::span<const Selection> selections, const Placement& placement);
};

}  // namespace govos
