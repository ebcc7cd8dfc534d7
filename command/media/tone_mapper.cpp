#include "media/tone_mapper.h"

namespace govos {
namespace {

/// Möbius's curve leaves the colours of the lower half as they are, and squeezes the highlights.
/// White is at 203 nits, as ITU-R BT.2408 has it.
std::string filtersFor(const VideoTags& tags, bool alpha) {
  if (avfilter_get_by_name("zscale") == nullptr)
    throw Error("The input is HDR, and this FFmpeg lacks the filter zscale. Write .mkv or .mov.");
  const bool known = tags.primaries == AVCOL_PRI_BT709 || tags.primaries == AVCOL_PRI_SMPTE432;
  const std::string planes = alpha ? "gbrap" : "gbrp";
  return std::string("zscale=tin=") + av_color_transfer_name(tags.transfer) +
         ":pin=" + (known ? av_color_primaries_name(tags.primaries) : "bt2020") +
         ":t=linear:p=bt709:npl=203,format=" + planes + "f32,tonemap=mobius:param=0.5:desat=0," +
         "zscale=tin=linear:t=bt709:pin=bt709:p=bt709,format=" + planes;
}

}  // namespace

bool ToneMapper::isHdr(const VideoTags& tags) {
  return tags.transfer == AVCOL_TRC_SMPTE2084 || tags.transfer == AVCOL_TRC_ARIB_STD_B67;
}

ToneMapper::ToneMapper(Layout& layout, VideoTags& tags)
    : deep_{layout.hasAlpha() ? AV_PIX_FMT_GBRAP16 : AV_PIX_FMT_GBRP16, layout.size,
            AVCOL_RANGE_JPEG, AVCOL_SPC_RGB},
      result_{layout.hasAlpha() ? AV_PIX_FMT_RGBA : AV_PIX_FMT_RGB24, layout.size, AVCOL_RANGE_JPEG,
              AVCOL_SPC_RGB},
      curve_("", filtersFor(tags, layout.hasAlpha())) {
  layout = result_;
  tags.range = layout.range;
  tags.matrix = layout.matrix;
  tags.primaries = AVCOL_PRI_BT709;
  tags.transfer = AVCOL_TRC_BT709;
  tags.chromaSite = AVCHROMA_LOC_UNSPECIFIED;
  tags.sideData.clear();
}

FrameRef ToneMapper::map(FrameRef frame) {
  return packer_.convert(curve_.convert(std::move(frame), deep_), result_);
}

}  // namespace govos
