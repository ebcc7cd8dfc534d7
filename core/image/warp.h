#pragma once

#include "image/plane.h"

namespace govos {

/// Sets each node of `result` to what `source` holds where `flow` leads from it: between nodes
/// linearly, and beyond the border as on it. The planes are at least 2x2, and not the same.
void warp(const Plane& source, const VectorPlanes& flow, Plane& result);

}  // namespace govos
