#pragma once

#include <functional>
#include <opencv2/core.hpp>

#include "messages.h"

namespace govos {

/// Writes RGB pictures as an MP4 file.
void writeClip(const fs::path& output, int frames, int rate,
               const std::function<cv::Mat(int)>& pictureOf);

/// `govos demo`: writes a generated clip.
void writeDemo(const fs::path& output, bool force);

}  // namespace govos
