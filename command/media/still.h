// Single pictures for people to look at.
#pragma once

#include <opencv2/core.hpp>

#include "media/channel.h"
#include "media/frames.h"

namespace govos {

/// Turns samples into RGB, with their own pixels.
class RgbReader {
 public:
  /// `tags` is null if the caps say all.
  cv::Mat read(GstSample* sample, const VideoTags* tags);

 private:
  Converter converter_;
};

/// The sample's pixels' width over their height.
double pixelShapeOf(GstSample* sample);

enum class StillFormat { Jpeg, Png };

void writeStill(const cv::Mat& rgb, StillFormat format, Channel& channel);

}  // namespace govos
