// What goes into an engine for each frame, and what comes out.
#pragma once

#include <span>

#include "govos/types.h"

namespace govos {

/// One frame of input. The engine keeps none of its pointers.
struct Frame {
  Picture picture;
  /// Flow from the previous frame to this one, and back. Without it, chains break here.
  FlowField forward;
  FlowField backward;
  /// Give this frame the previous one's labels. The next flow starts at that earlier frame.
  bool skip = false;
  /// Other methods' masks. One with an empty region is missing for this frame.
  std::span<const Picture> priors;
  /// What the caller keeps for this frame until it is pulled. It counts toward the memory limit.
  std::size_t heldBytes = 0;
};

/// What a mask shows, before feathering and inverting.
struct Object {
  Rect box;               ///< In the picture's pixels; empty when there is no object.
  int area = 0;           ///< Pixels above 127.
  double confidence = 0;  ///< 0..1: how well the cues agree on it.
};

/// Seconds spent so far, by stage.
struct StageTimes {
  double read = 0;
  double evidence = 0;
  double chains = 0;
  double propagate = 0;
  double regress = 0;
  double render = 0;
};

}  // namespace govos
