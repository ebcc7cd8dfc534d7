#pragma once

#include <string>

#include "govos/meta.h"

namespace govos {

/// Seconds, or null.
std::string jsonTime(GstClockTime time);
std::string jsonBox(const GstVideoRectangle& box);

/// One of govos's messages as a line of JSON.
std::string jsonLine(long frame, const GstStructure* message);

}  // namespace govos
