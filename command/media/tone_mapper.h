#pragma once

#include "media/frames.h"

namespace govos {

/// Turns HDR pictures into ordinary ones, for results that cannot say that they are HDR.
class ToneMapper {
 public:
  static bool isHdr(const VideoTags& tags);

  /// Changes `layout` and `tags` from those of the input to those of its results.
  ToneMapper(Layout& layout, VideoTags& tags);

  FrameRef map(FrameRef frame);

 private:
  Layout deep_;
  Layout result_;
  Converter curve_;
  Converter packer_;
};

}  // namespace govos
