// Generated video as GStreamer buffers, and masks back from them.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "basics.h"
#include "refs.h"

namespace govos::test {

inline constexpr GstClockTime kFrame = GST_SECOND / 25;

/// At 25 frames a second. `fields` adds to the caps, or overrides them.
CapsRef capsFor(cv::Size size, const std::string& format = "I420", const std::string& fields = "");

/// Those that the elements take.
std::vector<std::string> everyFormat();

/// An RGB, RGBA or grey picture as frame number `index` of a stream with those caps.
BufferRef toBuffer(const cv::Mat& picture, const GstCaps* caps, int index);
cv::Mat toRgba(GstBuffer* buffer, const GstCaps* caps);

/// The mask meta's pixels: as they are, and as 0 or 255.
cv::Mat softMaskOf(GstBuffer* buffer);
cv::Mat maskOf(GstBuffer* buffer);

std::vector<std::uint8_t> bytesOf(GstBuffer* buffer);

}  // namespace govos::test
