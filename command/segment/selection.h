#pragma once

#include "media/span.h"
#include "pipeline/pipeline.h"

namespace govos {

/// Gives govos what --select says: X,Y or X,Y,W,H or a picture file, and maybe @SECONDS of the
/// input.
void applySelection(GstElement* govos, const std::string& text, const TimeSpan& span);

}  // namespace govos
