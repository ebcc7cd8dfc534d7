#pragma once

#include "image/plane.h"

namespace govos {

/// First guesses at the labels, 0..1. A frame is seeded twice: when it comes, and again when the
/// next one brings its forward flow.
struct Seeds {
  Plane previous;
  Plane current;
};

/// The head's answer for a node, which the motion seed decides as far as the head is in doubt.
/// `share` is that of the motion seed, at the greatest doubt.
inline float settledByMotion(float answer, float motion, float share) {
  constexpr float kNeutral = 0.4F;  // The motion seed that speaks for neither side.
  const float doubt = 4 * answer * (1 - answer);
  return clampUnit(answer + share * doubt * (motion - kNeutral));
}

}  // namespace govos
