#pragma once

#include "media/ffmpeg.h"
#include "messages.h"

namespace govos {

/// The frame is GRAY8, PAL8, RGBA or RGBA64BE.
void writePng(const fs::path& file, const AVFrame& frame);

/// In the file's own format, so that a palette's indices can be seen. Null if it is no sound
/// picture of that kind.
FrameRef decodePicture(const fs::path& file, AVCodecID kind);

}  // namespace govos
