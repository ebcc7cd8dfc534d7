#include "media/muxer.h"

#include <algorithm>
#include <array>
#include <utility>

namespace govos {

Muxer::Muxer(Container container, Channel& channel, Order order)
    : container_(container), channel_(channel), order_(order), context_(newContext()) {
  context_->pb = channel.context();
  // Sound may start before 0, to prime its decoder. Shifting all streams would move the frames.
  context_->avoid_negative_ts = AVFMT_AVOID_NEG_TS_DISABLED;
  addStream();
}

Muxer::Context Muxer::newContext() const {
  constexpr std::array kNames{"matroska", "mov", "mp4", "webm", "gif"};
  AVFormatContext* context = nullptr;
  check(avformat_alloc_output_context2(&context, nullptr, kNames.at(static_cast<int>(container_)),
                                       nullptr),
        kCannotWrite);
  return Context(context);
}

bool Muxer::accepts(const AVCodecParameters& codec) const {
  constexpr std::array kWebCodecs{AV_CODEC_ID_OPUS, AV_CODEC_ID_VORBIS, AV_CODEC_ID_VP8,
                                  AV_CODEC_ID_VP9};
  if (avformat_query_codec(context_->oformat, codec.codec_id, FF_COMPLIANCE_NORMAL) != 1 &&
      !(container_ == Container::WebM && std::ranges::count(kWebCodecs, codec.codec_id) > 0)) {
    return false;
  }
  // A muxer refuses more than its table says, and only when it writes its header.
  const Context trial = newContext();
  AVStream* stream = allocated(avformat_new_stream(trial.get(), nullptr));
  check(avcodec_parameters_copy(stream->codecpar, &codec), kCannotWrite);
  stream->codecpar->codec_tag = 0;
  check(avio_open_dyn_buf(&trial->pb), kCannotWrite);
  trial->pb->seekable = AVIO_SEEKABLE_NORMAL;
  const int status = avformat_write_header(trial.get(), nullptr);
  std::uint8_t* bytes = nullptr;
  avio_close_dyn_buf(trial->pb, &bytes);
  av_free(bytes);
  return status >= 0;
}

void Muxer::prepare(AVCodecContext& encoder) const {
  if ((context_->oformat->flags & AVFMT_GLOBALHEADER) != 0)
    encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
}

AVStream& Muxer::addStream() {
  latest_.push_back(AV_NOPTS_VALUE);
  return *allocated(avformat_new_stream(context_.get(), nullptr));
}

void Muxer::start() {
  const std::lock_guard lock(mutex_);
  AvOptions options;
  // Finer than the usual millisecond, to which the start of each track would be rounded.
  options.set("movie_timescale", "48000");
  if (!seekable()) {
    options.set("movflags", "empty_moov+delay_moov+default_base_moof");
    options.set("frag_duration", "1000000");
  }
  check(avformat_write_header(context_.get(), options.get()), kCannotWrite);
  started_ = true;
  for (const PacketRef& packet : std::exchange(early_, {})) send(*packet);
}

void Muxer::write(const AVStream& stream, PacketRef packet) {
  const std::lock_guard lock(mutex_);
  packet->stream_index = stream.index;
  if (started_) return send(*packet);
  early_.push_back(std::move(packet));
}

void Muxer::send(AVPacket& packet) {
  const AVRational unit = context_->streams[packet.stream_index]->time_base;
  av_packet_rescale_ts(&packet, packet.time_base, unit);
  packet.time_base = unit;
  packet.pos = -1;
  // Rounding, or a splice in the input, may bring two packets to one time.
  std::int64_t& latest = latest_[packet.stream_index];
  const int step = (context_->oformat->flags & AVFMT_TS_NONSTRICT) != 0 ? 0 : 1;
  if (order_ == Shown) packet.dts = packet.pts;
  if (latest != AV_NOPTS_VALUE) packet.dts = std::max(packet.dts, latest + step);
  packet.pts = std::max(packet.pts, packet.dts);
  latest = packet.dts;
  check(av_interleaved_write_frame(context_.get(), &packet), kCannotWrite);
}

void Muxer::finish() {
  const std::lock_guard lock(mutex_);
  check(av_write_trailer(context_.get()), kCannotWrite);
  channel_.flush();
}

}  // namespace govos
