#include "media/frames.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>
#include <array>
#include "media/versions.h"

namespace govos {
namespace {

struct SharedFormat {
  AVPixelFormat ffmpeg;
  GstVideoFormat gstreamer;
};

// The planes of each are in the same order in both.
constexpr std::array<SharedFormat, 21> kShared{{
    {AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_A420},
    {AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE},
    {AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE},
    {AV_PIX_FMT_YUV420P12LE, GST_VIDEO_FORMAT_I420_12LE},
    {AV_PIX_FMT_YUV422P12LE, GST_VIDEO_FORMAT_I422_12LE},
    {AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE},
    {AV_PIX_FMT_YUVA420P10LE, GST_VIDEO_FORMAT_A420_10LE},
    {AV_PIX_FMT_YUVA422P10LE, GST_VIDEO_FORMAT_A422_10LE},
    {AV_PIX_FMT_YUVA444P10LE, GST_VIDEO_FORMAT_A444_10LE},
    {AV_PIX_FMT_NV12, GST_VIDEO_FORMAT_NV12},
    {AV_PIX_FMT_YUYV422, GST_VIDEO_FORMAT_YUY2},
    {AV_PIX_FMT_RGB24, GST_VIDEO_FORMAT_RGB},
    {AV_PIX_FMT_RGBA, GST_VIDEO_FORMAT_RGBA},
    {AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE},
    {AV_PIX_FMT_RGBA64LE, GST_VIDEO_FORMAT_RGBA64_LE},
    {AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_GRAY8},
    {AV_PIX_FMT_GRAY16LE, GST_VIDEO_FORMAT_GRAY16_LE},
}};

template <typename Format>
const SharedFormat& shared(Format SharedFormat::*side, Format format) {
  for (const SharedFormat& entry : kShared) {
    if (entry.*side == format) return entry;
  }
  throw Error("The pictures have a format that the command cannot write.");
}

/// A mapped frame's planes, as FFmpeg takes them.
struct Planes {
  explicit Planes(const MappedFrame& mapped) {
    for (guint k = 0; k < GST_VIDEO_FRAME_N_PLANES(mapped.frame()); ++k) {
      data[k] = static_cast<std::uint8_t*>(mapped.frame()->data[k]);
      strides[k] = GST_VIDEO_FRAME_PLANE_STRIDE(mapped.frame(), k);
    }
  }
  std::array<std::uint8_t*, 4> data{};
  std::array<int, 4> strides{};
};

}  // namespace

AVRational fineTimeBase(AVRational unit) {
  constexpr int kLeastSteps = 10'000;
  av_reduce(&unit.num, &unit.den, unit.num, unit.den, INT_MAX);
  return {1,
          unit.den < kLeastSteps ? (kLeastSteps + unit.den - 1) / unit.den * unit.den : unit.den};
}

std::string sharedCaps() {
  std::string formats;
  for (const SharedFormat& entry : kShared)
    formats.append(formats.empty() ? "" : ", ").append(gst_video_format_to_string(entry.gstreamer));
  return "video/x-raw, format={ " + formats + " }";
}

Layout sharedLayoutFor(Layout layout) {
  const bool deep = layout.depth() > 8;
  if (layout.isGrey() && !layout.hasAlpha()) {
    layout.format = deep ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_GRAY8;
  } else if (layout.isRgb() || layout.isGrey()) {
    if (layout.format != AV_PIX_FMT_GBRP10LE) {
      layout.format = deep                ? AV_PIX_FMT_RGBA64LE
                      : layout.hasAlpha() ? AV_PIX_FMT_RGBA
                                          : AV_PIX_FMT_RGB24;
    }
    layout.matrix = AVCOL_SPC_RGB;
  } else {
    std::vector<AVPixelFormat> formats;
    for (const SharedFormat& entry : kShared) {
      const Layout other{entry.ffmpeg};
      if (!other.isRgb() && !other.isGrey() && other.hasAlpha() == layout.hasAlpha())
        formats.push_back(entry.ffmpeg);
    }
    formats.push_back(AV_PIX_FMT_NONE);
    layout.format = avcodec_find_best_pix_fmt_of_list(formats.data(), layout.format, 1, nullptr);
  }
  return layout;
}

CapsRef capsOf(const Layout& layout, const VideoTags& tags) {
  GstVideoInfo info;
  gst_video_info_set_format(&info, shared(&SharedFormat::ffmpeg, layout.format).gstreamer,
                            layout.size.width, layout.size.height);
  info.fps_n = tags.frameRate.num;
  info.fps_d = tags.frameRate.den;
  info.par_n = tags.pixelShape.num;
  info.par_d = tags.pixelShape.den;
  if (GST_VIDEO_INFO_IS_YUV(&info)) {
    // Where the file says nothing, GStreamer's guess stays, as in a launch line.
    const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(layout.matrix);
    if (matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN) info.colorimetry.matrix = matrix;
    if (layout.range == AVCOL_RANGE_JPEG) info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  }
  return CapsRef(gst_video_info_to_caps(&info));
}

VideoTags tagsOf(const GstVideoInfo& info) {
  const GstVideoColorimetry& colours = info.colorimetry;
  VideoTags tags{
      .frameRate = {info.fps_n, info.fps_d},
      .pixelShape = {info.par_n, info.par_d},
      .range = colours.range == GST_VIDEO_COLOR_RANGE_0_255 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG,
      .matrix = static_cast<AVColorSpace>(gst_video_color_matrix_to_iso(colours.matrix)),
      .primaries =
          static_cast<AVColorPrimaries>(gst_video_color_primaries_to_iso(colours.primaries)),
      .transfer = static_cast<AVColorTransferCharacteristic>(
          gst_video_transfer_function_to_iso(colours.transfer))};
  if (GST_VIDEO_INFO_INTERLACE_MODE(&info) == GST_VIDEO_INTERLACE_MODE_INTERLEAVED) {
    const bool bottom =
        GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
    tags.fieldOrder = bottom ? AV_FIELD_BB : AV_FIELD_TT;
  }
  if (info.fps_n > 0) tags.timeBase = fineTimeBase(av_inv_q(tags.frameRate));
  return tags;
}

BufferRef toBuffer(const AVFrame& frame, const GstVideoInfo& info, BufferSource& source) {
  BufferRef buffer = source.take(info.size);
  const MappedFrame mapped(info, buffer.get(), GST_MAP_WRITE);
  Planes planes(mapped);
  av_image_copy(planes.data.data(), planes.strides.data(),
                const_cast<const std::uint8_t**>(frame.data), frame.linesize,
                static_cast<AVPixelFormat>(frame.format), frame.width, frame.height);
  GST_BUFFER_PTS(buffer.get()) = frame.pts;
  GST_BUFFER_DURATION(buffer.get()) = durationOf(frame);
  return buffer;
}

FrameRef toFrame(GstSample* sample, const VideoTags& tags) {
  const GstVideoInfo info = parseCaps(gst_sample_get_caps(sample));
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const AVPixelFormat format = shared(&SharedFormat::gstreamer, info.finfo->format).ffmpeg;
  FrameRef frame = newFrame();
  frame->format = format;
  frame->width = info.width;
  frame->height = info.height;
  frame->color_range = tags.range;
  frame->colorspace = tags.matrix;
  frame->color_primaries = tags.primaries;
  frame->color_trc = tags.transfer;
  setFieldOrder(*frame, tags.fieldOrder);
  check(av_frame_get_buffer(frame.get(), 0), "Cannot hold a frame");
  const MappedFrame mapped(info, buffer);
  Planes planes(mapped);
  av_image_copy(frame->data, frame->linesize, const_cast<const std::uint8_t**>(planes.data.data()),
                planes.strides.data(), format, info.width, info.height);
  const GstClockTime time = runningTimeOf(sample);
  frame->pts = GST_CLOCK_TIME_IS_VALID(time) ? static_cast<std::int64_t>(time) : AV_NOPTS_VALUE;
  durationOf(*frame) = static_cast<std::int64_t>(
      GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : frameTimeOf(info));
  return frame;
}

}  // namespace govos
