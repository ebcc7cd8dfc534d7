#pragma once

#include "media/span.h"
#include "pipeline/pipeline.h"

namespace govos {

/// Gives govos what each --select says. That is the text of its property, but a mask is a picture
/// file, and times are the input's.
void applySelection(GstElement* govos, const std::vector<std::string>& texts, const TimeSpan& span);

}  // namespace govos
