#include "media/video_encoder.h"

#include <algorithm>
#include <array>
#include "media/versions.h"

namespace govos {
namespace {

// A palette for each frame, so that nothing has to be held.
constexpr const char* kQuantiser =
    "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer";
// Players slow down a GIF frame that is shorter than this many hundredths of a second.
constexpr int kShortestGifFrame = 2;

AVPixelFormat losslessFormat(const Layout& source) {
  const int depth = source.depth() <= 8 ? 0 : source.depth() <= 10 ? 1 : 2;
  constexpr std::array kRgb{AV_PIX_FMT_RGB32, AV_PIX_FMT_GBRAP10, AV_PIX_FMT_GBRAP16};
  constexpr std::array k420{AV_PIX_FMT_YUVA420P, AV_PIX_FMT_YUVA420P10, AV_PIX_FMT_YUVA420P16};
  constexpr std::array k422{AV_PIX_FMT_YUVA422P, AV_PIX_FMT_YUVA422P10, AV_PIX_FMT_YUVA422P16};
  constexpr std::array k444{AV_PIX_FMT_YUVA444P, AV_PIX_FMT_YUVA444P10, AV_PIX_FMT_YUVA444P16};
  if (source.isRgb() || source.isGrey()) return kRgb[depth];
  const AVPixFmtDescriptor& traits = source.traits();
  return (traits.log2_chroma_h > 0 ? k420 : traits.log2_chroma_w > 0 ? k422 : k444)[depth];
}

CodecRef newEncoderFor(Container container, AvOptions& options) {
  switch (container) {
    case Container::Matroska:
      return newEncoder("ffv1");
    case Container::QuickTime:
      options.set("profile", "4444");
      return newEncoder("prores_ks");
    case Container::Mp4:
      options.set("crf", "18");
      options.set("preset", "veryfast");
      // With reordered frames, MP4's edit list would cut off the last one at a variable rate.
      options.set("bf", "0");
      return newEncoder("libx264");
    case Container::WebM:
      options.set("crf", "20");
      options.set("b", "0");
      options.set("cpu-used", "5");
      options.set("row-mt", "1");
      return newEncoder("libvpx-vp9");
    default:
      // Each frame stands alone, or its clear parts would show the one before.
      options.set("gifflags", "0");
      options.set("global_palette", "0");
      return newEncoder("gif");
  }
}

}  // namespace

Layout layoutFor(Container container, const Layout& source, bool interlaced) {
  Layout layout = source;
  layout.format = container == Container::Matroska    ? losslessFormat(source)
                  : container == Container::QuickTime ? AV_PIX_FMT_YUVA444P10
                  : container == Container::Mp4       ? AV_PIX_FMT_YUV420P
                  : container == Container::WebM      ? AV_PIX_FMT_YUVA420P
                                                      : AV_PIX_FMT_RGB32;
  if (layout.isRgb()) return {layout.format, layout.size, AVCOL_RANGE_JPEG, AVCOL_SPC_RGB};
  if (source.isRgb()) layout.matrix = AVCOL_SPC_BT709;
  // ProRes has no way to say that it is anything else.
  if (source.isRgb() || source.isGrey() || container == Container::QuickTime)
    layout.range = AVCOL_RANGE_MPEG;
  if (container == Container::Mp4) {
    for (int* side : {&layout.size.width, &layout.size.height}) *side = std::max(*side / 2 * 2, 16);
    if (interlaced) layout.size.height = layout.size.height / 4 * 4;  // Each field must be even.
  }
  return layout;
}

VideoEncoder::VideoEncoder(Muxer& muxer, const Layout& layout, Size shown, const VideoTags& tags)
    : muxer_(muxer), layout_(layout) {
  const bool gif = muxer.container() == Container::Gif;
  AvOptions options;
  encoder_ = newEncoderFor(muxer.container(), options);
  if (gif) quantiser_ = Converter("", kQuantiser);
  encoder_->pix_fmt = gif ? AV_PIX_FMT_PAL8 : layout.format;
  encoder_->width = layout.size.width;
  encoder_->height = layout.size.height;
  encoder_->time_base = gif ? AVRational{1, 100} : tags.timeBase;
  encoder_->framerate = tags.frameRate.num > 0 ? tags.frameRate : AVRational{30, 1};
  encoder_->sample_aspect_ratio = av_mul_q(
      tags.pixelShape, {shown.width * layout.size.height, shown.height * layout.size.width});
  encoder_->thread_count = 0;
  if (tags.interlaced() && !gif) {
    encoder_->field_order = tags.fieldOrder;
    encoder_->flags |= AV_CODEC_FLAG_INTERLACED_DCT;
  }
  describeColours(tags);
  muxer.prepare(*encoder_);
  check(avcodec_open2(encoder_.get(), encoder_->codec, options.get()),
        std::string("Cannot encode these pictures as ") + encoder_->codec->name);

  AVStream& stream = muxer.video();
  check(avcodec_parameters_from_context(stream.codecpar, encoder_.get()), kCannotWrite);
  stream.time_base = encoder_->time_base;
  stream.avg_frame_rate = tags.frameRate;
  stream.sample_aspect_ratio = encoder_->sample_aspect_ratio;
  for (const auto& [type, bytes] : tags.sideData) addSideData(stream, type, bytes);
}

void VideoEncoder::describeColours(const VideoTags& tags) {
  encoder_->color_range = layout_.range;
  encoder_->colorspace = layout_.matrix;
  encoder_->color_primaries = tags.primaries;
  encoder_->color_trc = tags.transfer;
  if (tags.matrix == AVCOL_SPC_RGB && !layout_.isRgb()) {
    // Untagged RGB is sRGB. Some players ignore our matrix unless all is said.
    if (tags.primaries == AVCOL_PRI_UNSPECIFIED) encoder_->color_primaries = AVCOL_PRI_BT709;
    if (tags.transfer == AVCOL_TRC_UNSPECIFIED) encoder_->color_trc = AVCOL_TRC_IEC61966_2_1;
  }
  if (layout_.traits().log2_chroma_w > 0) encoder_->chroma_sample_location = tags.chromaSite;
}

void VideoEncoder::write(FrameRef frame) {
  const AVRational unit = encoder_->time_base;
  std::int64_t time =
      frame->pts == AV_NOPTS_VALUE ? next_ : av_rescale_q(frame->pts, kNanoseconds, unit);
  if (muxer_.container() == Container::Gif) {
    if (last_ != AV_NOPTS_VALUE && time - last_ < kShortestGifFrame) return;
    frame = quantiser_.convert(std::move(frame), layout_);
  }
  if (last_ != AV_NOPTS_VALUE) time = std::max(time, last_ + 1);
  durations_[time] =
      std::max<std::int64_t>(av_rescale_q(durationOf(*frame), kNanoseconds, unit),
                             muxer_.container() == Container::Gif ? kShortestGifFrame : 1);
  next_ = time + durations_[time];
  last_ = frame->pts = time;
  frame->color_primaries = encoder_->color_primaries;
  frame->color_trc = encoder_->color_trc;
  frame->sample_aspect_ratio = encoder_->sample_aspect_ratio;
  pass(frame.get());
}

void VideoEncoder::pass(const AVFrame* frame) {
  encode(*encoder_, frame, [this](PacketRef packet) {
    if (const auto entry = durations_.extract(packet->pts)) packet->duration = entry.mapped();
    muxer_.write(muxer_.video(), std::move(packet));
  });
}

void VideoEncoder::finish() {
  pass(nullptr);
}

}  // namespace govos
