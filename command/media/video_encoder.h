#pragma once

#include <map>

#include "media/frames.h"
#include "media/muxer.h"

namespace govos {

/// The layout in which a container's video loses least of `source`. All but MP4's have alpha.
Layout layoutFor(Container container, const Layout& source, bool interlaced = false);

/// Encodes a muxer's video.
class VideoEncoder {
 public:
  /// Describes the stream. `shown` is the size of the source, whose shape the result keeps.
  VideoEncoder(Muxer& muxer, const Layout& layout, Size shown, const VideoTags& tags);

  /// The frame has that layout, and times in nanoseconds.
  void write(FrameRef frame);
  void finish();

 private:
  void describeColours(const VideoTags& tags);
  void pass(const AVFrame* frame);

  Muxer& muxer_;
  Layout layout_;
  CodecRef encoder_;
  Converter quantiser_;
  // In the encoder's time base.
  std::int64_t last_ = AV_NOPTS_VALUE;
  std::int64_t next_ = 0;
  std::map<std::int64_t, std::int64_t> durations_;  // By time, of the frames in the encoder.
};

}  // namespace govos
