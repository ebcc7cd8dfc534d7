// FFmpeg's frames as GStreamer's buffers, and back.
#pragma once

#include <vector>

#include "media/converter.h"
#include "pipeline/pipeline.h"
#include "video.h"

namespace govos {

/// What a result must say of its pictures, so that they look as the input's did.
struct VideoTags {
  AVRational timeBase{1, 90'000};
  AVRational frameRate{0, 1};  ///< The usual one; 0 if it is unknown.
  AVRational pixelShape{1, 1};
  AVColorRange range = AVCOL_RANGE_UNSPECIFIED;
  AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;
  AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
  AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
  AVChromaLocation chromaSite = AVCHROMA_LOC_UNSPECIFIED;
  AVFieldOrder fieldOrder = AV_FIELD_PROGRESSIVE;  ///< Or else AV_FIELD_TT or AV_FIELD_BB.
  /// HDR's mastering display and light levels.
  std::vector<std::pair<AVPacketSideDataType, std::vector<std::uint8_t>>> sideData;

  [[nodiscard]] bool interlaced() const { return fieldOrder != AV_FIELD_PROGRESSIVE; }
};

/// A time base in which all multiples of `unit` are exact, and that has at least 10,000 steps in
/// a second.
AVRational fineTimeBase(AVRational unit);

/// The caps of all formats that both libraries have.
std::string sharedCaps();
/// The one among them that loses least of `layout`.
Layout sharedLayoutFor(Layout layout);

CapsRef capsOf(const Layout& layout, const VideoTags& tags);
VideoTags tagsOf(const GstVideoInfo& info);

/// Copies of the pixels. Times are nanoseconds on both sides.
BufferRef toBuffer(const AVFrame& frame, const GstVideoInfo& info, BufferSource& source);
FrameRef toFrame(GstSample* sample, const VideoTags& tags);

}  // namespace govos
