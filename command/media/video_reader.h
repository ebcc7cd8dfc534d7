#pragma once

#include <deque>

#include "media/demuxer.h"
#include "media/frames.h"
#include "media/sampler.h"
#include "media/span.h"
#include "media/tone_mapper.h"

namespace govos {

struct ReadOptions {
  std::optional<double> rate;  ///< For pictures and streams that have no times.
  TimeSpan span;
  NetworkOptions network;
  bool toneMap = false;       ///< The result cannot say that it is HDR.
  bool countSkipped = false;  ///< Decode all frames before the span, so that their number is known.
  std::int64_t period = 0;    ///< Only one frame in so many nanoseconds is wanted.
  Channel::GiveUp giveUp;     ///< True ends the input early.

  [[nodiscard]] AVRational frameRate() const { return av_d2q(rate.value_or(24), 100'000); }
};

/// An input's frames: upright, in one layout that GStreamer has too, and with rising times in
/// nanoseconds from the start of the span.
class VideoReader {
 public:
  /// Takes each packet of sound, with a time from the start of the span.
  using SoundSink = std::function<void(PacketRef)>;
  /// Is told the demuxer as soon as that is open. It may return null, if no sound is wanted.
  using SoundPlan = std::function<SoundSink(const Demuxer&)>;

  /// Reads as far as the first frame. Throws Error if there is none.
  VideoReader(const std::string& input, bool remote, const ReadOptions& options,
              const SoundPlan& planSound);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const VideoTags& tags() const { return tags_; }
  /// Of the span; 0 if it is unknown.
  [[nodiscard]] std::int64_t duration() const;
  [[nodiscard]] bool hasTimes() const { return demuxer_.hasTimes(); }
  [[nodiscard]] int skipped() const { return skipped_; }

  [[nodiscard]] bool isToneMapped() const { return toneMapper_.has_value(); }

  /// The next wanted frame. Null at the end, when all sound has been passed on too.
  FrameRef read();

 private:
  void fill();
  void takeSound(PacketRef packet);
  void takeFrame(FrameRef frame);
  void describe(const AVFrame& first);

  ReadOptions options_;
  Sampler sampler_{options_.period};
  Demuxer demuxer_;
  CodecRef decoder_;
  SoundSink soundSink_;
  Layout layout_;
  VideoTags tags_;
  Converter converter_;
  Layout upright_;  // What that gives.
  std::optional<ToneMapper> toneMapper_;

  std::deque<FrameRef> frames_;
  std::int64_t decoded_ = 0;
  int skipped_ = 0;
  std::int64_t last_ = AV_NOPTS_VALUE;  // The time of the latest frame...
  std::int64_t next_ = 0;               // ...and when it ends.
  bool pastSpan_ = false;
  bool ended_ = false;
};

}  // namespace govos
