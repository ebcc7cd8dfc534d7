#pragma once

#include <gst/gst.h>

#include <atomic>
#include <optional>

#include "base/effort.h"

namespace govos {

/// Measures how far an element has fallen behind a live source, since many sinks send no QoS.
class LagMeter {
 public:
  /// From any thread, for each event that goes upstream.
  void notice(GstEvent* event);

  // The rest is for the streaming thread.
  /// The next frame's time has nothing to do with the last one's.
  void restart();
  /// A frame has come to `sink`. Returns how late it is, or 0 if it is in time or not live. The
  /// first late one is a warning.
  GstClockTimeDiff arrive(GstPad* sink, const GstSegment& segment, GstBuffer* buffer);
  /// The element, and all that follows it in this thread, is done with that frame.
  void leave(GstElement* element);

 private:
  std::atomic<GstClockTime> latency_{0};  // The pipeline's, for which a sink may hold us up.
  std::optional<bool> live_;
  GstClockTime left_ = 0;
  Backlog backlog_;
  bool warned_ = false;
};

}  // namespace govos
