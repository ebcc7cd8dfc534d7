// Values, as JSON.
#pragma once

#include <gst/video/video.h>

#include <string>

namespace govos {

/// In quotation marks. Bytes that are not UTF-8 become U+FFFD.
std::string jsonText(const std::string& text);
/// Seconds, or null.
std::string jsonTime(GstClockTime time);
std::string jsonBox(const GstVideoRectangle& box);

}  // namespace govos
