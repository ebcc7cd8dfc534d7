#pragma once

#include <gst/video/video.h>

#include <optional>
#include <string>

#include "flow/flo.h"
#include "govos/meta.h"
#include "video.h"

namespace govos {

struct FlowFiles {
  std::string forward;
  std::string backward;
  int startIndex = 0;

  [[nodiscard]] bool wanted() const { return !forward.empty() || !backward.empty(); }
};

/// Finds each frame's flow among .flo files.
class FlowImport {
 public:
  /// Counts a frame. After a jump, its number comes from its time.
  void advance(GstBuffer* buffer, const GstSegment& segment, const GstVideoInfo& info, bool jumped);

  /// Reads the fields between the frame just counted and the one before, and returns their size.
  Size read(const FlowFiles& files, BufferSource& source, BufferRef& forward, BufferRef& backward);

 private:
  std::optional<std::int64_t> index_;   // Empty when it cannot be known.
  std::optional<GstClockTime> origin_;  // The stream time of frame 0.
  FloReader reader_;
};

}  // namespace govos
