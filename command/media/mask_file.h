#pragma once

#include "media/mask_picture.h"
#include "messages.h"

namespace govos {

/// In a palette of labels, as DAVIS 2017 has, every index from 1 to 254 is an object, and 255
/// doesn't count. Any other picture is read by interpretMask().
MaskFile readMaskFile(const fs::path& file);

/// A picture's greys as they are, for labels whose values have a meaning of their own.
cv::Mat readGreyFile(const fs::path& file);

/// With DAVIS 2017's palette.
void writeLabelFile(const fs::path& file, const cv::Mat& labels);

}  // namespace govos
