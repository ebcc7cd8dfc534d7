#include "media/video_reader.h"

extern "C" {
#include <libavutil/display.h>
}

#include <array>
#include "media/versions.h"

namespace govos {
namespace {

/// The filters that do what a display matrix asks, to the nearest quarter turn.
std::string turnFor(const AVStream& stream, const AVFrame& frame) {
  const AVFrameSideData* own = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
  const auto* matrix = reinterpret_cast<const std::int32_t*>(
      own != nullptr ? own->data : sideDataOf(stream, AV_PKT_DATA_DISPLAYMATRIX).data());
  if (matrix == nullptr) return "";
  // A pixel (x, y) is shown at (m[0] x + m[3] y, m[1] x + m[4] y).
  if (std::llabs(matrix[1]) > std::llabs(matrix[0])) {
    constexpr std::array kTurns{"transpose=cclock_flip", "transpose=clock", "transpose=cclock",
                                "transpose=clock_flip"};
    return kTurns[(matrix[3] < 0 ? 1 : 0) + (matrix[1] < 0 ? 2 : 0)];
  }
  constexpr std::array kFlips{"", "hflip", "vflip", "hflip,vflip"};
  return kFlips[(matrix[0] < 0 ? 1 : 0) + (matrix[4] < 0 ? 2 : 0)];
}

bool isRate(AVRational rate) {
  return rate.num > 0 && rate.den > 0;
}

}  // namespace

VideoReader::VideoReader(const std::string& input, bool remote, const ReadOptions& options,
                         const SoundPlan& planSound)
    : options_(options),
      demuxer_(input, remote ? &options.network : nullptr, options.frameRate(), options.giveUp),
      decoder_(openDecoder(demuxer_.video())),
      soundSink_(planSound ? planSound(demuxer_) : nullptr) {
  // A bare stream may still name its rate.
  const AVRational own = demuxer_.hasTimes() || !options.rate ? demuxer_.frameRate() : AVRational{};
  tags_.frameRate = isRate(own) ? own : options.frameRate();
  tags_.timeBase =
      fineTimeBase(demuxer_.hasTimes() ? demuxer_.video().time_base : av_inv_q(tags_.frameRate));
  // Where few frames are wanted, those that no other depends on need not be decoded.
  constexpr int kSparse = 4;
  const AVCodecID codec = decoder_->codec_id;
  if (demuxer_.isIndexed() && (codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC) &&
      options.period >= av_rescale_q(kSparse, av_inv_q(tags_.frameRate), kNanoseconds))
    decoder_->skip_frame = AVDISCARD_NONREF;
  if (!options.countSkipped) demuxer_.skipTowards(options.span.start);
  fill();
  if (frames_.empty()) {
    throw Error(options.giveUp() ? "Interrupted before the first frame."
                : decoded_ > 0   ? "The input has no frames between --start and --end."
                                 : "The input has no frames.");
  }
  describe(*frames_.front());
  upright_ = layout_;
  if (options.toneMap && ToneMapper::isHdr(tags_)) toneMapper_.emplace(layout_, tags_);
}

void VideoReader::describe(const AVFrame& first) {
  AVStream& stream = demuxer_.video();
  layout_ = sharedLayoutFor(Layout::of(first));
  if (std::max(first.width, first.height) > kMaxSide) {
    throw Error("The picture is " + std::to_string(first.width) + "x" +
                std::to_string(first.height) + ", and the limit is 8192x8192.");
  }
  const AVRational shape =
      av_guess_sample_aspect_ratio(nullptr, &stream, const_cast<AVFrame*>(&first));
  if (isRate(shape)) tags_.pixelShape = shape;
  const std::string turn = turnFor(stream, first);
  converter_ = Converter(turn);
  if (turn.starts_with("transpose")) {
    std::swap(layout_.size.width, layout_.size.height);
    tags_.pixelShape = av_inv_q(tags_.pixelShape);
  }
  tags_.range = layout_.range;
  tags_.matrix = layout_.matrix;
  // Some decoders pass on a bitstream's zero, which is reserved.
  if (first.color_primaries != AVCOL_PRI_RESERVED0) tags_.primaries = first.color_primaries;
  if (first.color_trc != AVCOL_TRC_RESERVED0) tags_.transfer = first.color_trc;
  if (turn.empty()) tags_.chromaSite = first.chroma_location;
  // After a quarter turn the fields are columns, which no container can say.
  if (!turn.starts_with("transpose")) tags_.fieldOrder = fieldOrderOf(first);
  if (turn.ends_with("vflip") && first.height % 2 == 0 && tags_.interlaced())
    tags_.fieldOrder = tags_.fieldOrder == AV_FIELD_TT ? AV_FIELD_BB : AV_FIELD_TT;

  for (const auto& [inStream, inFrame] :
       {std::pair{AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA},
        std::pair{AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL}}) {
    const AVFrameSideData* own = av_frame_get_side_data(&first, inFrame);
    const std::span<const std::uint8_t> bytes =
        own != nullptr ? std::span<const std::uint8_t>(own->data, own->size)
                       : sideDataOf(stream, inStream);
    if (!bytes.empty())
      tags_.sideData.emplace_back(inStream, std::vector(bytes.begin(), bytes.end()));
  }
}

std::int64_t VideoReader::duration() const {
  return std::max<std::int64_t>(
      std::min(demuxer_.duration(), options_.span.end) - options_.span.start, 0);
}

void VideoReader::takeFrame(FrameRef frame) {
  const AVRational unit = demuxer_.video().time_base;
  const AVRational interval = av_inv_q(tags_.frameRate);
  std::int64_t time = next_;
  std::int64_t duration = av_rescale_q(1, interval, kNanoseconds);
  if (!demuxer_.hasTimes()) {
    time = av_rescale_q(decoded_, interval, kNanoseconds);
  } else if (frame->best_effort_timestamp != AV_NOPTS_VALUE) {
    time = av_rescale_q(frame->best_effort_timestamp, unit, kNanoseconds);
    if (durationOf(*frame) > 0) duration = av_rescale_q(durationOf(*frame), unit, kNanoseconds);
  }
  // No container takes times that stand still or go back.
  if (last_ != AV_NOPTS_VALUE && time <= last_) time = last_ + kNanoseconds.den / 1000;
  last_ = time;
  next_ = time + duration;
  ++decoded_;

  const TimeSpan& span = options_.span;
  skipped_ += span.before(time) ? 1 : 0;
  pastSpan_ = pastSpan_ || span.after(time);
  if (span.before(time) || pastSpan_) return;
  demuxer_.damage().addFrame(
      time, duration,
      frame->decode_error_flags != 0 || (frame->flags & AV_FRAME_FLAG_CORRUPT) != 0);
  frame->pts = std::max<std::int64_t>(time - span.start, 0);
  durationOf(*frame) = duration;
  frames_.push_back(std::move(frame));
}

void VideoReader::takeSound(PacketRef packet) {
  for (std::int64_t* time : {&packet->pts, &packet->dts}) {
    if (*time != AV_NOPTS_VALUE)
      *time -= av_rescale_q(options_.span.start, kNanoseconds, packet->time_base);
  }
  soundSink_(std::move(packet));
}

void VideoReader::fill() {
  while (frames_.empty() && !ended_) {
    PacketRef packet = demuxer_.read();
    if (pastSpan_) {
      // Only sound is still wanted.
      const bool timed = packet && packet->dts != AV_NOPTS_VALUE;
      ended_ = !packet || !soundSink_ || demuxer_.sounds().empty() ||
               (timed && av_rescale_q(packet->dts, packet->time_base, kNanoseconds) - kInterleave >
                             options_.span.end);
      if (ended_) return;
    }
    if (packet && packet->stream_index != demuxer_.video().index) {
      if (soundSink_) takeSound(std::move(packet));
      continue;
    }
    if (pastSpan_) continue;
    ended_ = !packet;
    // A recording may start between two key frames.
    const bool begun = decoded_ > 0;
    if (!decode(*decoder_, packet.get(), [this](FrameRef frame) { takeFrame(std::move(frame)); }) &&
        begun && !pastSpan_ && !options_.giveUp()) {
      demuxer_.reportLostFrames();
    }
  }
}

FrameRef VideoReader::read() {
  for (fill(); !frames_.empty() && !sampler_.picks(frames_.front()->pts); fill())
    frames_.pop_front();
  if (frames_.empty()) {
    demuxer_.damage().finish();
    return nullptr;
  }
  FrameRef frame = std::move(frames_.front());
  frames_.pop_front();
  frame = converter_.convert(std::move(frame), upright_);
  return toneMapper_ ? toneMapper_->map(std::move(frame)) : std::move(frame);
}

}  // namespace govos
