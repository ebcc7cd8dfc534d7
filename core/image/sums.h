// Numbers that sum up whole planes.
#pragma once

#include "image/plane.h"

namespace govos {

float sumOf(const Plane& plane);

/// The sum of a[i] * b[i].
float dot(const Plane& a, const Plane& b);

/// The sum of the weights of those values that are below `limit`.
float weightBelow(const Plane& values, const Plane& weights, float limit);

/// Intersection over union of the values above a half. It is 1 if neither plane has any.
float overlapOf(const Plane& a, const Plane& b);

/// The most that a[i] and b[i] differ.
float largestDifference(const Plane& a, const Plane& b);

}  // namespace govos
