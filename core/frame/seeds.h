#pragma once

#include "image/plane.h"

namespace govos {

/// First guesses at the labels, 0..1. A frame is seeded twice: when it comes, and again when the
/// next one brings its forward flow.
struct Seeds {
  Plane previous;
  Plane current;
};

}  // namespace govos
