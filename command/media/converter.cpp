#include "media/converter.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include <sstream>
#include <string_view>
#include "media/versions.h"

namespace govos {
namespace {

constexpr const char* kTask = "Cannot convert the pictures";

/// FFmpeg reads an untagged picture as BT.601.
const char* matrixName(AVColorSpace matrix) {
  switch (matrix) {
    case AVCOL_SPC_BT709:
      return "bt709";
    case AVCOL_SPC_FCC:
      return "fcc";
    case AVCOL_SPC_SMPTE240M:
      return "smpte240m";
    case AVCOL_SPC_BT2020_NCL:
    case AVCOL_SPC_BT2020_CL:
      return "bt2020";
    default:
      return "bt601";
  }
}

const char* rangeName(const Layout& layout) {
  return layout.range == AVCOL_RANGE_JPEG ? "full" : "limited";
}

}  // namespace

Layout Layout::of(const AVFrame& frame) {
  Layout layout{static_cast<AVPixelFormat>(frame.format),
                {frame.width, frame.height},
                frame.color_range,
                frame.colorspace};
  // FFmpeg takes these for full range, whatever their tag.
  if (layout.isRgb() || layout.isGrey() ||
      std::string_view(layout.traits().name).starts_with("yuvj"))
    layout.range = AVCOL_RANGE_JPEG;
  if (layout.isRgb()) {
    layout.matrix = AVCOL_SPC_RGB;
  } else if (layout.matrix == AVCOL_SPC_RGB || layout.matrix == AVCOL_SPC_RESERVED) {
    layout.matrix = AVCOL_SPC_UNSPECIFIED;
  }
  return layout;
}

void Converter::build(const Layout& source, const Layout& target) {
  std::ostringstream line;
  line << "buffer@in=video_size=" << source.size.width << 'x' << source.size.height
       << ":pix_fmt=" << source.format << ":time_base=1/25:pixel_aspect=1/1,";
  // A filter that lacks the format would get a scaler from FFmpeg, which knows nothing of the
  // range.
  if (!before_.empty()) {
    line << "scale=flags=bicubic+accurate_rnd:in_range=" << rangeName(source)
         << ":out_range=" << rangeName(source) << ',' << before_ << ',';
  }
  // Fields are converted each by itself, or their colours would mix.
  const bool fields = !before_.starts_with("transpose") && source.size.height % 4 == 0 &&
                      target.size.height % 4 == 0;
  line << "scale=interl=" << (fields ? -1 : 0) << ":w=" << target.size.width
       << ":h=" << target.size.height
       << ":flags=bicubic+accurate_rnd+full_chroma_int+full_chroma_inp"
       << ":in_range=" << rangeName(source) << ":out_range=" << rangeName(target)
       << ":in_color_matrix=" << matrixName(source.isRgb() ? target.matrix : source.matrix)
       << ":out_color_matrix=" << matrixName(target.isRgb() ? source.matrix : target.matrix)
       << ",format=" << target.traits().name << ',' << after_ << (after_.empty() ? "" : ",")
       << "buffersink@out";
  graph_.reset(allocated(avfilter_graph_alloc()));
  graph_->nb_threads = 1;
  check(avfilter_graph_parse_ptr(graph_.get(), line.str().c_str(), nullptr, nullptr, nullptr),
        kTask);
  check(avfilter_graph_config(graph_.get(), nullptr), kTask);
  source_ = avfilter_graph_get_filter(graph_.get(), "buffer@in");
  sink_ = avfilter_graph_get_filter(graph_.get(), "buffersink@out");
  builtFor_ = {source, target};
}

FrameRef Converter::convert(FrameRef frame, const Layout& target) {
  const Layout source = Layout::of(*frame);
  if (source != target || !before_.empty() || !after_.empty()) {
    if (builtFor_ != std::pair{source, target}) build(source, target);
    const std::int64_t time = frame->pts;
    const std::int64_t duration = durationOf(*frame);
    const AVRational shape = frame->sample_aspect_ratio;
    frame->pts = count_++;
    frame->sample_aspect_ratio = {1, 1};
    check(av_buffersrc_add_frame(source_, frame.get()), kTask);
    check(av_buffersink_get_frame(sink_, frame.get()), kTask);
    frame->pts = time;
    durationOf(*frame) = duration;
    frame->sample_aspect_ratio = shape;
  }
  frame->color_range = target.range;
  frame->colorspace = target.matrix;
  return frame;
}

}  // namespace govos
