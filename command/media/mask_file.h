#pragma once

#include <opencv2/core.hpp>

#include "messages.h"

namespace govos {

struct MaskFile {
  cv::Mat mask;     ///< How likely each pixel is the object, 0..255.
  cv::Mat ignored;  ///< 255 where a pixel doesn't count. It may be empty.
};

/// In a palette of labels, as DAVIS 2017 has, every index from 1 to 254 is an object, and 255
/// doesn't count. Any other picture is read as govosprior reads one.
MaskFile readMaskFile(const fs::path& file);

/// A label for each object, and 0 elsewhere: a palette's indices, a grey picture's values, or the
/// colours in the order met. A plain mask, soft or not, has the one label 1.
cv::Mat readLabelFile(const fs::path& file);

/// With DAVIS 2017's palette.
void writeLabelFile(const fs::path& file, const cv::Mat& labels);

}  // namespace govos
