// What a picture that somebody gives as a mask means.
#pragma once

#include <opencv2/core.hpp>
#include <string>

namespace govos {

struct MaskFile {
  cv::Mat mask;      ///< How likely each pixel is the object, 0..255.
  cv::Mat labels;    ///< A label for each object, and 0 elsewhere.
  cv::Mat ignored;   ///< 255 where a pixel doesn't count. It may be empty.
  std::string note;  ///< How it was read, if it could have been meant in another way.
};

/// Reads a grey, RGB or RGBA picture.
///
/// Flat areas with hard edges are labels: a grey picture's values, or the colours in the order met.
/// A picture with soft edges or JPEG's noise is one object, unless it has several distinct colours.
/// Where some of it is clear, what is opaque is the object.
MaskFile interpretMask(const cv::Mat& picture);

}  // namespace govos
