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
/// It is less reliable in a picture that is `grey`, 0..1.
inline float settledByMotion(float answer, float motion, float grey = 0) {
  constexpr float kShare = 0.4F;    // Of the motion seed, at the greatest doubt.
  constexpr float kNeutral = 0.4F;  // The motion seed that speaks for neither side.
  const float doubt = 4 * answer * (1 - answer);
  return clampUnit(answer + kShare * (1 + grey / 2) * doubt * (motion - kNeutral));
}

}  // namespace govos
