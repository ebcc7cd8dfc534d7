#include "media/sound_encoder.h"

#include <cstdlib>
#include "media/versions.h"

namespace govos {
namespace {

constexpr const char* kTask = "Cannot convert the sound";
constexpr int kChunk = 1024;  // Samples, for an encoder that takes any number.

/// In order of preference.
std::vector<const char*> encodersFor(Container container, const AVCodecParameters& source) {
  std::vector<const char*> names;
  const AVCodec* same = avcodec_find_encoder(source.codec_id);
  if (isPlain(source.codec_id) && same != nullptr) names.push_back(same->name);
  if (container == Container::Mp4) names.push_back("aac");
  if (container == Container::Matroska) names.push_back("flac");
  const bool lossy = container == Container::Mp4 || container == Container::WebM;
  names.push_back(lossy ? "libopus" : "pcm_s24le");
  return names;
}

/// The lowest that loses nothing, or else the highest.
int rateFor(const AVCodec& codec, int wanted) {
  int best = supportOf(codec).rates == nullptr ? wanted : 0;
  for (const int* rate = supportOf(codec).rates; rate != nullptr && *rate != 0; ++rate) {
    if (best < wanted ? *rate > best : *rate >= wanted && *rate < best) best = *rate;
  }
  return best;
}

/// Null if it doesn't take the sound, or the container doesn't take it.
CodecRef tryEncoder(const char* name, const AVCodecParameters& source,
                    const AVChannelLayout& channels, const Muxer& muxer) {
  constexpr int kBitsForChannel = 96'000;
  if (avcodec_find_encoder_by_name(name) == nullptr) return nullptr;
  CodecRef encoder = newEncoder(name);
  const AVCodec& codec = *encoder->codec;
  encoder->sample_rate = rateFor(codec, source.sample_rate);
  encoder->time_base = {1, encoder->sample_rate};
  for (const AVSampleFormat* format = supportOf(codec).formats; *format != AV_SAMPLE_FMT_NONE;
       ++format) {
    if (av_get_bytes_per_sample(*format) > av_get_bytes_per_sample(encoder->sample_fmt))
      encoder->sample_fmt = *format;
  }
  check(av_channel_layout_copy(&encoder->ch_layout, &channels), kTask);
  encoder->bit_rate = std::int64_t{kBitsForChannel} * channels.nb_channels;
  muxer.prepare(*encoder);
  AvOptions options;
  if (channels.nb_channels > 8) options.set("mapping_family", "255");  // Opus: no named speakers.
  const AvOwned<AVCodecParameters, avcodec_parameters_free> result(
      allocated(avcodec_parameters_alloc()));
  const bool works = avcodec_open2(encoder.get(), &codec, options.get()) >= 0 &&
                     avcodec_parameters_from_context(result.get(), encoder.get()) >= 0 &&
                     muxer.accepts(*result);
  return works ? std::move(encoder) : nullptr;
}

CodecRef openEncoder(const AVCodecParameters& source, const Muxer& muxer) {
  const int count = source.ch_layout.nb_channels;
  AVChannelLayout usual{};
  av_channel_layout_default(&usual, count);
  const bool named = source.ch_layout.order == AV_CHANNEL_ORDER_NATIVE;
  // Where an encoder doesn't know the speakers, they get their usual names, and are not mixed.
  AVChannelLayout square = AV_CHANNEL_LAYOUT_QUAD;
  AVChannelLayout surround = AV_CHANNEL_LAYOUT_5POINT0_BACK;
  AVChannelLayout withBass = AV_CHANNEL_LAYOUT_5POINT1_BACK;
  AVChannelLayout triple = AV_CHANNEL_LAYOUT_SURROUND;
  for (const char* name : encodersFor(muxer.container(), source)) {
    for (const AVChannelLayout& channels :
         {named ? source.ch_layout : usual, usual, triple, square, surround, withBass}) {
      if (channels.nb_channels != count) continue;
      if (CodecRef encoder = tryEncoder(name, source, channels, muxer)) return encoder;
    }
  }
  throw Error("This kind of result cannot hold sound with " + std::to_string(count) +
              " channels at " + std::to_string(source.sample_rate) + " Hz. Write .mkv or .mov.");
}

}  // namespace

bool isPlain(AVCodecID codec) {
  return codec >= AV_CODEC_ID_PCM_S16LE && codec < AV_CODEC_ID_ADPCM_IMA_QT &&
         av_get_exact_bits_per_sample(codec) > 0;
}

SoundEncoder::SoundEncoder(Muxer& muxer, const AVCodecParameters& source, AVStream& target,
                           std::int64_t length)
    : muxer_(muxer),
      target_(target),
      encoder_(openEncoder(source, muxer)),
      queue_(allocated(
          av_audio_fifo_alloc(encoder_->sample_fmt, encoder_->ch_layout.nb_channels, kChunk))),
      length_(av_rescale_q(length, kNanoseconds, encoder_->time_base)) {
  check(avcodec_parameters_from_context(target.codecpar, encoder_.get()), kCannotWrite);
  target.time_base = encoder_->time_base;
}

FrameRef SoundEncoder::newSamples(int count) const {
  FrameRef samples = newFrame();
  samples->format = encoder_->sample_fmt;
  samples->sample_rate = encoder_->sample_rate;
  samples->nb_samples = count;
  check(av_channel_layout_copy(&samples->ch_layout, &encoder_->ch_layout), kTask);
  check(av_frame_get_buffer(samples.get(), 0), kTask);
  return samples;
}

void SoundEncoder::prepareResampler(const AVFrame& frame) {
  const std::array wanted{frame.sample_rate, frame.format, frame.ch_layout.nb_channels};
  if (resampling_ == wanted) return;
  if (resampler_) resample(nullptr);
  resampling_ = wanted;
  AVChannelLayout channels = encoder_->ch_layout;
  if (frame.ch_layout.nb_channels != channels.nb_channels)
    av_channel_layout_default(&channels, frame.ch_layout.nb_channels);
  SwrContext* resampler = nullptr;
  check(swr_alloc_set_opts2(
            &resampler, &encoder_->ch_layout, encoder_->sample_fmt, encoder_->sample_rate,
            &channels, static_cast<AVSampleFormat>(frame.format), frame.sample_rate, 0, nullptr),
        kTask);
  resampler_.reset(resampler);
  check(swr_init(resampler), kTask);
}

void SoundEncoder::write(const AVFrame& frame, AVRational timeBase) {
  // Containers round their times, so a smaller step is no gap.
  const int tolerance = appended_ == 0 && surplus_ == 0 ? 0 : encoder_->sample_rate / 50;
  prepareResampler(frame);
  if (frame.best_effort_timestamp != AV_NOPTS_VALUE) {
    const std::int64_t due =
        appended_ - surplus_ + swr_get_delay(resampler_.get(), encoder_->sample_rate);
    const std::int64_t time =
        av_rescale_q(frame.best_effort_timestamp, timeBase, encoder_->time_base);
    if (std::llabs(time - due) > tolerance) surplus_ -= std::min(time, length_) - due;
    while (surplus_ < 0) {
      const int count = static_cast<int>(std::min<std::int64_t>(-surplus_, kChunk));
      const FrameRef silence = newSamples(count);
      av_samples_set_silence(silence->extended_data, 0, count, silence->ch_layout.nb_channels,
                             encoder_->sample_fmt);
      surplus_ += count;
      append(*silence);
    }
  }
  resample(&frame);
}

/// Null flushes the resampler.
void SoundEncoder::resample(const AVFrame* frame) {
  const int count = frame != nullptr ? frame->nb_samples : 0;
  const FrameRef samples =
      newSamples(check(swr_get_out_samples(resampler_.get(), count), kTask) + 1);
  samples->nb_samples =
      check(swr_convert(
                resampler_.get(), samples->extended_data, samples->nb_samples,
                frame != nullptr ? const_cast<const std::uint8_t**>(frame->extended_data) : nullptr,
                count),
            kTask);
  append(*samples);
}

/// Without the surplus at its start, and without what lies beyond the end.
void SoundEncoder::append(const AVFrame& samples) {
  const int cut = static_cast<int>(std::clamp<std::int64_t>(surplus_, 0, samples.nb_samples));
  const int count =
      static_cast<int>(std::min<std::int64_t>(samples.nb_samples - cut, length_ - appended_));
  surplus_ -= cut;
  if (count <= 0) return;
  const FrameRef kept = newSamples(count);
  av_samples_copy(kept->extended_data, samples.extended_data, 0, cut, count,
                  kept->ch_layout.nb_channels, encoder_->sample_fmt);
  check(av_audio_fifo_write(queue_.get(), reinterpret_cast<void**>(kept->extended_data), count),
        kTask);
  appended_ += count;
  encodeQueued(encoder_->frame_size > 0 ? encoder_->frame_size : kChunk);
}

/// Encodes the queue in frames of `count` samples, while it has that many.
void SoundEncoder::encodeQueued(int count) {
  while (count > 0 && av_audio_fifo_size(queue_.get()) >= count) {
    const FrameRef samples = newSamples(count);
    av_audio_fifo_read(queue_.get(), reinterpret_cast<void**>(samples->extended_data), count);
    samples->pts = encoded_;
    encoded_ += count;
    encode(*encoder_, samples.get(),
           [this](PacketRef packet) { muxer_.write(target_, std::move(packet)); });
  }
}

void SoundEncoder::finish() {
  if (resampler_) resample(nullptr);
  encodeQueued(av_audio_fifo_size(queue_.get()));
  encode(*encoder_, nullptr,
         [this](PacketRef packet) { muxer_.write(target_, std::move(packet)); });
}

}  // namespace govos
