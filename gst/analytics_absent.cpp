// Stands in for analytics.cpp before GStreamer 1.24.
#include "analytics.h"

namespace govos {

void attachAnalytics(GstBuffer* /*buffer*/, const Findings& /*findings*/) {}

}  // namespace govos
