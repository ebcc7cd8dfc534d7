#pragma once

#include "frame/frame_labels.h"

namespace govos {

/// Brings a frame's labels to 0..1, with the object above a half.
void stretch(const FrameLabels& result, Plane& labels);

/// The mean of the labels above `threshold`, or `threshold` if there are none.
float meanAbove(const Plane& labels, float threshold);

}  // namespace govos
