#pragma once

#include "govos/settings.h"
#include "image/plane.h"

namespace govos {

/// How far a prior's mask for one frame can be relied on.
struct PriorWeight {
  float soundness = 0;   ///< 0..1: this mask fits its neighbours.
  float steadiness = 0;  ///< 0..1: the stream's masks keep to the flow.
};
using PriorWeights = std::array<PriorWeight, kMaxPriors>;

/// A prior's weight among several.
inline float weightOf(float steadiness) {
  return 1 + 9 * steadiness;
}

/// What the output stage draws a frame's mask from.
struct FrameLabels {
  Plane labels;
  bool relative = false;  ///< Whether the labels need stretching to 0..1.
  PriorWeights priors{};
  float agreement = 1;  ///< 0..1: how well the cues bear them out.
};

}  // namespace govos
