// Pictures with more than 8 bits, as compositors' plates have.
#pragma once

#include <opencv2/core.hpp>

#include "messages.h"

namespace govos {

/// RGBA in 16 bits. Empty for a picture that has no more than 8, unless only FFmpeg reads its kind.
cv::Mat readDeepPicture(const fs::path& file);

}  // namespace govos
