#pragma once

#include "frame/verdict.h"

namespace govos {

/// Brings a verdict's labels to 0..1, with the object above a half.
void stretch(const Verdict& verdict, Plane& labels);

/// The mean of the labels above `threshold`, or `threshold` if there are none.
float meanAbove(const Plane& labels, float threshold);

}  // namespace govos
