#pragma once

#include <map>

#include "media/sound_track.h"
#include "media/video_encoder.h"
#include "media/video_reader.h"
#include "segment/cutter.h"
#include "segment/writer.h"

namespace govos {

/// A result that is a video, with the input's sound.
class VideoFile final : public Writer {
 public:
  VideoFile(Channel& channel, Container container, Cutter::Background background)
      : muxer_(container, channel), cutter_(background) {}

  /// Adds the demuxer's tags and sound, and returns what takes its packets. Only before the first
  /// frame.
  VideoReader::SoundSink copyFrom(const Demuxer& demuxer, const TimeSpan& span);
  /// Without these, the caps say all. They outlive this.
  void setTags(const VideoTags* tags) { tags_ = tags; }
  void write(const Found& found) override { writePicture(found.sample()); }
  /// It needs a mask only for alpha.
  void writePicture(GstSample* sample);
  /// After the last packet too.
  void finish() override;

 private:
  Muxer muxer_;
  Cutter cutter_;
  const VideoTags* tags_ = nullptr;
  std::map<int, std::unique_ptr<SoundTrack>> sounds_;  // By the input's number for the stream.
  // From the first frame.
  Layout layout_;
  std::optional<VideoEncoder> encoder_;
};

}  // namespace govos
