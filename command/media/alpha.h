// The alpha of frames whose samples are bytes, or words in the machine's order.
#pragma once

#include "media/ffmpeg.h"

namespace govos {

/// Multiplies it by a mask of the frame's size.
void multiplyAlpha(AVFrame& frame, const MaskView& mask);

/// Makes the picture black wherever its alpha is 0.
void eraseHidden(AVFrame& frame);

}  // namespace govos
