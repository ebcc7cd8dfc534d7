// GStreamer's own metas for what an analyser has found, where it has them.
#pragma once

#include "findings.h"

namespace govos {

/// Gives the objects to a writable buffer as detections and tracks, and from GStreamer 1.26 on also
/// as a segmentation. Those of an earlier govos go.
void attachAnalytics(GstBuffer* buffer, const Findings& findings);

}  // namespace govos
