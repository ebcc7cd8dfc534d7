#include "media/sound_track.h"

#include "media/sound_encoder.h"

namespace govos {
namespace {

class CopiedSound final : public SoundTrack {
 public:
  CopiedSound(Muxer& muxer, const AVStream& source, AVStream& target, std::int64_t length)
      : muxer_(muxer), target_(target), length_(length) {
    check(avcodec_parameters_copy(target.codecpar, source.codecpar), kCannotWrite);
    target.codecpar->codec_tag = 0;
    target.time_base = {1, source.codecpar->sample_rate};
  }

  void write(PacketRef packet) override {
    // A decoder needs a little of what comes before the start.
    constexpr std::int64_t kLeadIn = kNanoseconds.den / 10;
    if (packet->pts == AV_NOPTS_VALUE)
      packet->pts = packet->dts != AV_NOPTS_VALUE ? packet->dts : next_;
    next_ = packet->pts + packet->duration;
    const auto at = [&](std::int64_t time) {
      return av_rescale_q(time, packet->time_base, kNanoseconds);
    };
    if (packet->size == 0 || (at(packet->pts) < -kLeadIn && at(next_) <= 0) ||
        at(packet->pts) >= length_) {
      return;
    }
    packet->flags &= ~AV_PKT_FLAG_DISCARD;
    muxer_.write(target_, std::move(packet));
  }

  void finish() override {}

 private:
  Muxer& muxer_;
  AVStream& target_;
  std::int64_t length_;
  std::int64_t next_ = 0;
};

class RecodedSound final : public SoundTrack {
 public:
  RecodedSound(Muxer& muxer, const Demuxer& demuxer, const AVStream& source, AVStream& target,
               std::int64_t length)
      : demuxer_(demuxer),
        decoder_(openDecoder(source)),
        encoder_(muxer, *source.codecpar, target, length) {}

  void write(PacketRef packet) override {
    const bool begun = begun_;
    if (!pass(packet.get()) && begun) demuxer_.reportDamage("some of its sound cannot be decoded");
  }

  void finish() override {
    pass(nullptr);
    encoder_.finish();
  }

 private:
  bool pass(const AVPacket* packet) {
    return decode(*decoder_, packet, [this](FrameRef frame) {
      begun_ = true;
      encoder_.write(*frame, decoder_->pkt_timebase);
    });
  }

  const Demuxer& demuxer_;
  CodecRef decoder_;
  SoundEncoder encoder_;
  bool begun_ = false;
};

bool canCopy(const Muxer& muxer, const AVCodecParameters& sound) {
  // Plain samples, and QuickTime's other formats of fixed size, are stored there without times, so
  // a gap would put them out of step. Decoded, they are also cut exactly, and lose nothing.
  if (isPlain(sound.codec_id)) return false;
  if (muxer.container() == Container::QuickTime && sound.frame_size <= 1 &&
      av_get_bits_per_sample(sound.codec_id) > 0) {
    return false;
  }
  // A broadcast's AAC has no header, and the muxer would have to go back to write one.
  if (sound.codec_id == AV_CODEC_ID_AAC && sound.extradata_size == 0 && !muxer.seekable() &&
      muxer.container() == Container::Matroska) {
    return false;
  }
  return muxer.accepts(sound);
}

}  // namespace

std::unique_ptr<SoundTrack> addSoundTrack(Muxer& muxer, const Demuxer& demuxer,
                                          const AVStream& stream, std::int64_t length) {
  AVStream& target = muxer.addStream();
  target.disposition = stream.disposition;
  for (const char* key : {"language", "title"}) {
    if (const AVDictionaryEntry* entry = av_dict_get(stream.metadata, key, nullptr, 0))
      av_dict_set(&target.metadata, key, entry->value, 0);
  }
  if (canCopy(muxer, *stream.codecpar))
    return std::make_unique<CopiedSound>(muxer, stream, target, length);
  return std::make_unique<RecodedSound>(muxer, demuxer, stream, target, length);
}

}  // namespace govos
