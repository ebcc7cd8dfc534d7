#pragma once

extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include <array>

#include "media/muxer.h"
#include "refs.h"

namespace govos {

/// Whether a codec stores each sample by itself, so that encoding it again changes no bit.
bool isPlain(AVCodecID codec);

/// Encodes sound for a container. It starts at time 0, and each sample keeps its time: gaps become
/// silence, and overlaps are cut.
class SoundEncoder {
 public:
  /// Describes `target`. Throws Error if no encoder takes such sound.
  SoundEncoder(Muxer& muxer, const AVCodecParameters& source, AVStream& target,
               std::int64_t length);

  /// The frames may change their rate, format and channels.
  void write(const AVFrame& frame, AVRational timeBase);
  void finish();

 private:
  [[nodiscard]] FrameRef newSamples(int count) const;
  void prepareResampler(const AVFrame& frame);
  void resample(const AVFrame* frame);
  void append(const AVFrame& samples);
  void encodeQueued(int count);

  Muxer& muxer_;
  AVStream& target_;
  CodecRef encoder_;
  AvOwned<SwrContext, swr_free> resampler_;
  std::array<int, 3> resampling_{};  // The rate, format and channels that it takes.
  Owned<AVAudioFifo, av_audio_fifo_free> queue_;

  // In samples of the encoder.
  std::int64_t length_;
  std::int64_t appended_ = 0;
  std::int64_t encoded_ = 0;
  std::int64_t surplus_ = 0;  // Still to be cut.
};

}  // namespace govos
