#include "media/demuxer.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <tuple>

#include "media/gif_frames.h"

namespace govos {
namespace {

constexpr std::int64_t kSecond = kNanoseconds.den;
// In a broadcast, a longer step back or ahead is a new clock. FFmpeg draws the same lines.
constexpr std::int64_t kLongestStepBack = kSecond / 10;
constexpr std::int64_t kLongestGap = 10 * kSecond;
// The length that FFmpeg gives an AVI file whose header it cannot return to.
constexpr std::int64_t kUnfilledLength = 1 << 30;

bool is(const AVFormatContext& context, std::string_view format) {
  return std::string_view(context.iformat->name).starts_with(format);
}

}  // namespace

Demuxer::Demuxer(const std::string& input, const NetworkOptions* network, AVRational rate,
                 Channel::GiveUp giveUp)
    : name_(input == "-" ? "The standard input" : quote(input)), giveUp_(std::move(giveUp)) {
  if (network != nullptr) connection_.emplace(input, *network);
  const LogListener::Scope listening(listener());
  open(input, rate);
  if (connection_ && isPlaylist() && context_->duration <= 0) connection_->allowPauses();
  // An AVI file ends in its index. Without that, only its header says how much there should be.
  const bool unindexed = is(*context_, "avi") && context_->nb_streams > 0 &&
                         avformat_index_get_entries_count(context_->streams[0]) == 0;
  if (connection_) connection_->noteProgress();
  const int status = avformat_find_stream_info(context_.get(), nullptr);
  complaint_ = takeDemuxerError();
  if (status < 0) checkEnd(status);
  checkParts();
  if (isPlaylist()) keepBestVariant();
  chooseStreams();
  damage_.emplace(name_, hasTimes() && !is(*context_, "gif"));
  if (unindexed && video_->nb_frames < kUnfilledLength) promisedEnd_ = video_->nb_frames;
  if (channel_ && channel_->seekable()) checkIndex(avio_size(context_->pb));
  if (context_->start_time != AV_NOPTS_VALUE) offset_ = -1000 * context_->start_time;
}

bool Demuxer::opens(const std::string& url) {
  return url.starts_with("rtsp://") || url.starts_with("rtsps://") ||
         avio_find_protocol_name(url.c_str()) != nullptr;
}

void Demuxer::open(const std::string& input, AVRational rate) {
  AvOptions options{{"framerate", std::to_string(rate.num) + "/" + std::to_string(rate.den)},
                    {"scan_all_pmts", "1"}};
  std::string url = input;
  if (connection_) {
    connection_->configure(options.get());
  } else {
    channel_.emplace(input, Channel::In, giveUp_);
    // The name only tells a playlist where its parts are, and they must be local too.
    url = "file:" + fs::absolute(input).string();
    options.set("protocol_whitelist", "file,crypto,data");
  }
  AVFormatContext* context = allocated(avformat_alloc_context());
  context->pb = channel_ ? channel_->context() : nullptr;
  context->opaque = this;
  // An AVI file is then read by its index, which keeps the frames' times across a damaged place.
  if (channel_ && channel_->seekable()) context->flags |= AVFMT_FLAG_SORT_DTS;
  context->interrupt_callback = {
      [](void* opaque) {
        auto* self = static_cast<Demuxer*>(opaque);
        const AVIOContext* bytes = self->context_ ? self->context_->pb : nullptr;
        return static_cast<int>(self->giveUp_() || (self->connection_ &&
                                                    self->connection_->givesUp(
                                                        bytes != nullptr ? bytes->bytes_read : 0)));
      },
      this};
  openPart_ = context->io_open;
  context->io_open = [](AVFormatContext* owner, auto... arguments) {
    return static_cast<Demuxer*>(owner->opaque)->openPart(owner, arguments...);
  };
  takeDemuxerError();
  const int status = avformat_open_input(&context, url.c_str(), nullptr, options.get());
  context_.reset(context);
  if (status >= 0) return;
  if (giveUp_()) throw Error("Interrupted before the first frame.");
  complaint_ = takeDemuxerError();
  if (connection_) connection_->checkFailure();
  if (missingPart_.empty() && (status == AVERROR_INVALIDDATA || status == AVERROR_EOF)) {
    throw Error(name_ + " is truncated, damaged or not a video" +
                (complaint_.empty() ? "." : " (" + complaint_ + ")."));
  }
  checkEnd(status);
}

/// A playlist's demuxer passes over a part that it cannot open.
int Demuxer::openPart(AVFormatContext* owner, AVIOContext** part, const char* name, int flags,
                      AVDictionary** settings) {
  AvOptions own;
  if (settings == nullptr) settings = own.get();
  if (connection_) connection_->configure(settings);
  const int status = openPart_(owner, part, name, flags, settings);
  if (connection_) status >= 0 ? connection_->watch(**part, name) : connection_->noteFailure();
  // Before the format is known, it is the input itself.
  // DASH may miss a part in good order, so checkParts() decides.
  if (owner->iformat != nullptr && !(status < 0 && connection_ && is(*owner, "dash")))
    (status < 0 ? missingPart_ : lastPart_) = name;
  return status;
}

/// A recording that lacks a part is an Error. A live stream, which has no length, goes on.
void Demuxer::checkParts() {
  if (!connection_ || giveUp_()) return;
  connection_->checkFailure();
  const bool cutShort = connection_->takeCutShort();
  if (cutShort && !isPlaylist()) throw Error("The transfer of " + name_ + " has broken off.");
  // DASH's demuxer also asks for a part past the end, so only a recording's length can tell.
  if (missingPart_.empty() && (duration() == 0 || lacksTime_))
    missingPart_ = connection_->skippedPart();
  if (missingPart_.empty() && !cutShort) return;
  const std::string cause = missingPart_.empty()
                                ? "A part that " + name_ + " lists is cut short."
                                : "Cannot read " + quote(std::exchange(missingPart_, {})) +
                                      ", which " + name_ + " lists.";
  if (!context_ || context_->duration > 0) throw Error(cause);
  warn(cause);
}

/// The variants of a playlist are the same video. The best has most pixels, and then most bits.
void Demuxer::keepBestVariant() {
  const std::span streams(context_->streams, context_->nb_streams);
  const auto merit = [](const AVStream* stream) {
    const AVCodecParameters& codec = *stream->codecpar;
    const AVDictionaryEntry* rate = av_dict_get(stream->metadata, "variant_bitrate", nullptr, 0);
    return std::tuple(codec.codec_type == AVMEDIA_TYPE_VIDEO,
                      std::int64_t{codec.width} * codec.height,
                      rate != nullptr ? std::strtoll(rate->value, nullptr, 10) : 0);
  };
  if (streams.empty()) return;
  const AVStream* best =
      *std::max_element(streams.begin(), streams.end(),
                        [&](const AVStream* a, const AVStream* b) { return merit(a) < merit(b); });
  const AVProgram* variant = av_find_program_from_stream(context_.get(), nullptr, best->index);
  for (AVStream* stream : streams) {
    const bool together =
        variant == nullptr ||
        std::count(variant->stream_index, variant->stream_index + variant->nb_stream_indexes,
                   static_cast<unsigned>(stream->index)) > 0;
    if (stream != best && (!together || stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO))
      stream->discard = AVDISCARD_ALL;
  }
}

void Demuxer::chooseStreams() {
  for (AVStream* stream : std::span(context_->streams, context_->nb_streams)) {
    if (stream->discard == AVDISCARD_ALL) continue;
    const AVCodecParameters& codec = *stream->codecpar;
    const bool moving = codec.codec_type == AVMEDIA_TYPE_VIDEO &&
                        (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
    if (moving && video_ == nullptr) {
      video_ = stream;
    } else if (codec.codec_type == AVMEDIA_TYPE_AUDIO) {
      // A broadcast may announce tracks that never come.
      if (codec.sample_rate > 0 && codec.ch_layout.nb_channels > 0) sounds_.push_back(stream);
    } else if (moving || codec.codec_type == AVMEDIA_TYPE_SUBTITLE) {
      others_.emplace_back(moving ? "further video" : "subtitle");
    }
  }
  if (video_ != nullptr) return;
  if (giveUp_()) throw Error("Interrupted before the first frame.");
  checkEnd(AVERROR_EOF);
  throw Error(name_ + " has no video.");
}

bool Demuxer::isPlaylist() const {
  return context_ ? is(*context_, "hls") || is(*context_, "dash") : !lastPart_.empty();
}

const char* Demuxer::tag(const char* key) const {
  const AVDictionaryEntry* entry = av_dict_get(context_->metadata, key, nullptr, 0);
  if (entry == nullptr && std::string_view(key) == "timecode")
    entry = av_dict_get(video_->metadata, key, nullptr, 0);
  return entry != nullptr ? entry->value : nullptr;
}

std::int64_t Demuxer::duration() const {
  return context_ && context_->duration > 0 ? 1000 * context_->duration : 0;
}

bool Demuxer::hasTimes() const {
  const std::string_view format = context_->iformat->name;
  return (context_->iformat->flags & AVFMT_NOTIMESTAMPS) == 0 && !format.ends_with("_pipe") &&
         format != "mpjpeg" && format != "h264" && format != "hevc";
}

AVRational Demuxer::frameRate() const {
  // The guess is right for a steady rate. For a variable one it may be many times the mean.
  const AVRational guess = av_guess_frame_rate(context_.get(), video_, nullptr);
  const AVRational mean = video_->avg_frame_rate;
  return mean.num > 0 && mean.den > 0 && !(av_q2d(guess) < 1.5 * av_q2d(mean)) ? mean : guess;
}

bool Demuxer::isIndexed() const {
  return is(*context_, "mov") || is(*context_, "matroska");
}

bool Demuxer::isBroadcast() const {
  return (context_->iformat->flags & AVFMT_TS_DISCONT) != 0;
}

void Demuxer::skipTowards(std::int64_t time) {
  // The margin is for frames and sound that are stored ahead of their key frame.
  const std::int64_t target = time - 2 * kSecond;
  if (target <= 0 || !channel_ || !channel_->seekable() || !isIndexed()) return;
  check(av_seek_frame(context_.get(), video_->index,
                      av_rescale_q(target - offset_, kNanoseconds, video_->time_base),
                      AVSEEK_FLAG_BACKWARD),
        "Cannot seek in " + name_);
}

void Demuxer::truncated(const std::string& sign) const {
  throw Error(name_ + " is truncated or damaged: " + sign + ".");
}

void Demuxer::refuseDamage(const std::string& what) const {
  const bool resumes = isBroadcast() || !hasTimes() || is(*context_, "avi") ||
                       is(*context_, "flv") || is(*context_, "gif");
  if (!connection_ && !resumes) truncated(what);
}

void Demuxer::reportDamage(const std::string& what) const {
  refuseDamage(what);
  warn(name_ + " is damaged: " + what + ".");
}

void Demuxer::reportLostFrames() {
  refuseDamage("some of its frames cannot be decoded");
  damage_->note(true);
}

/// Most demuxers and decoders pass over zeros without a word.
void Demuxer::noteZeros(AVPacket& packet) {
  constexpr std::int64_t kPalette = 800;  // With the zeros beside it.
  constexpr std::array kDense{AV_CODEC_ID_H264, AV_CODEC_ID_HEVC, AV_CODEC_ID_MPEG4,
                              AV_CODEC_ID_FLV1, AV_CODEC_ID_MJPEG};
  if (!channel_ || packet.pos < 0) return;
  const std::int64_t last = packet.pos + packet.size - 1;
  while (const auto run = channel_->zeroRuns().takeBefore(last)) {
    const std::int64_t bytes = run->last - run->first;
    if (packetEnd_ == 0) continue;
    if (is(*context_, "avi") || is(*context_, "flv")) {
      // These may be padded, or hold silence.
      damage_->note(packet.stream_index == video_->index && run->first > packet.pos &&
                        std::ranges::count(kDense, video_->codecpar->codec_id) > 0,
                    bytes);
    } else if (is(*context_, "mpegts") || is(*context_, "h264") || is(*context_, "hevc") ||
               (is(*context_, "gif") && bytes > kPalette)) {
      damage_->note(true, bytes);
      if (is(*context_, "gif") && run->first > packet.pos && waiting_.empty())
        waiting_ = splitGifFrames(packet);
    }
  }
}

/// Its demuxer has taken a damaged place for the end. False if no frame comes after that.
bool Demuxer::resumeGif() {
  if (!is(*context_, "gif") || complaint_.empty()) return false;
  if (avio_seek(context_->pb, std::exchange(packetEnd_, avio_tell(context_->pb)), SEEK_SET) < 0)
    truncated(complaint_);
  damage_->note(true);
  complaint_.clear();
  return skipToGifFrame(*context_->pb);
}

int Demuxer::readPacket(PacketRef& packet) {
  if (waiting_.empty()) return av_read_frame(context_.get(), packet.get());
  packet = std::move(waiting_.front());
  waiting_.pop_front();
  return 0;
}

void Demuxer::checkIndex(std::int64_t size) const {
  if (!is(*context_, "mov")) return;
  std::vector<const AVStream*> streams = sounds_;
  streams.push_back(video_);
  for (const AVStream* stream : streams) {
    const AVIndexEntry* last = avformat_index_get_entry(
        const_cast<AVStream*>(stream), avformat_index_get_entries_count(stream) - 1);
    if (last != nullptr && last->pos + last->size > size)
      truncated(std::to_string(last->pos + last->size - size) + " bytes or more are missing");
  }
}

/// Throws unless the stream has come to its proper end.
void Demuxer::checkEnd(int status) {
  if (giveUp_()) return;
  // A manifest states its length to a tenth of a second.
  lacksTime_ = video_ == nullptr || std::ranges::any_of(covered_, [this](const auto& entry) {
                 return entry.second < duration() - kSecond / 5;
               });
  checkParts();
  if (!missingPart_.empty()) {
    throw Error("Cannot read " + quote(missingPart_) + ", which " + name_ +
                " lists. A local playlist may only name local files.");
  }
  if (channel_ && !channel_->seekable() && context_ && is(*context_, "mov") &&
      status == AVERROR_INVALIDDATA) {
    throw Error(name_ + " is truncated, or has its index at the end, which a pipe cannot reach.");
  }
  if (status == AVERROR_INVALIDDATA)
    truncated(complaint_.empty() ? "it cannot be read" : complaint_);
  // Several demuxers of pictures and bare streams end with EIO.
  const bool ended = status == AVERROR(EIO) && channel_ && avio_feof(channel_->context()) != 0;
  if (status != AVERROR_EOF && !ended) check(status, "Cannot read " + name_);
  if (context_ && context_->pb != nullptr && context_->pb->error != AVERROR_EOF)
    check(context_->pb->error, "Cannot read " + name_);
  if (video_ == nullptr) return;
  // Matroska's demuxer only logs it, and goes on from the next cluster, if there is one.
  if (is(*context_, "matroska") && !complaint_.empty()) reportDamage(complaint_);
  if (channel_ && !channel_->seekable()) checkIndex(context_->pb->bytes_read);
  if (reachedEnd_ + 1 < promisedEnd_) truncated("its header promises more frames");
}

void Demuxer::retime(AVPacket& packet) {
  const auto toNanoseconds = [&](std::int64_t time) {
    return av_rescale_q(time, packet.time_base, kNanoseconds);
  };
  if (isBroadcast() && packet.dts != AV_NOPTS_VALUE) {
    expected_.resize(context_->nb_streams, AV_NOPTS_VALUE);
    std::int64_t& expected = expected_[packet.stream_index];
    const std::int64_t length = toNanoseconds(packet.duration);
    if (expected != AV_NOPTS_VALUE) {
      const std::int64_t time = toNanoseconds(packet.dts) + offset_;
      // A gap in one stream, while another goes on, is no new clock.
      const std::int64_t latest = *std::max_element(expected_.begin(), expected_.end());
      const std::int64_t due = latest - expected > kLongestGap / 2 ? latest : expected;
      if (time - expected < -kLongestStepBack - length || time - due > kLongestGap)
        offset_ -= time - due;
    }
    expected = toNanoseconds(packet.dts) + offset_ + length;
  }
  for (std::int64_t* time : {&packet.pts, &packet.dts}) {
    if (*time != AV_NOPTS_VALUE) *time += av_rescale_q(offset_, kNanoseconds, packet.time_base);
  }
}

PacketRef Demuxer::read() {
  const LogListener::Scope listening(listener());
  while (!giveUp_()) {
    PacketRef packet = newPacket();
    takeDemuxerError();  // That of a muxer, which has refused a kind of sound on this thread.
    if (connection_) connection_->noteProgress();
    const int status = readPacket(packet);
    checkParts();
    if (std::string logged = takeDemuxerError(); !logged.empty()) complaint_ = std::move(logged);
    if (status == AVERROR(EAGAIN) || (status < 0 && resumeGif())) continue;
    if (status < 0 || giveUp_()) {
      checkEnd(status);
      break;
    }
    noteZeros(*packet);
    if (packet->pos >= 0) packetEnd_ = packet->pos + packet->size;
    const AVStream* stream = context_->streams[packet->stream_index];
    if (stream->discard == AVDISCARD_ALL) continue;
    if (stream != video_ && stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) continue;
    // In a broadcast the flag also marks a harmless splice. Bare sound ends in a short packet.
    if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0 && !isBroadcast() && hasTimes()) {
      if (channel_ && avio_feof(context_->pb) != 0) truncated("a packet is incomplete");
      reportDamage("a packet is incomplete");
    }
    if (stream == video_ && packet->dts != AV_NOPTS_VALUE) reachedEnd_ = packet->dts + 1;
    packet->time_base = stream->time_base;
    std::int64_t& covered = covered_[stream->index];
    if (is(*context_, "gif"))
      packet->pts = packet->dts = av_rescale_q(covered, kNanoseconds, stream->time_base);
    covered += packet->duration > 0 || stream != video_
                   ? av_rescale_q(packet->duration, stream->time_base, kNanoseconds)
                   : av_rescale_q(1, av_inv_q(frameRate()), kNanoseconds);
    retime(*packet);
    return packet;
  }
  return nullptr;
}

}  // namespace govos
