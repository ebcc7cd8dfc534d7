#pragma once

#include <map>

#include "media/sound_track.h"
#include "media/video_encoder.h"
#include "media/video_reader.h"
#include "segment/cutter.h"

namespace govos {

/// A result that is a video, with the input's sound.
class VideoFile {
 public:
  VideoFile(Channel& channel, Container container, bool erase)
      : muxer_(container, channel), cutter_(erase) {}

  /// Adds the demuxer's tags and sound, and returns what takes its packets. Only before the first
  /// frame.
  VideoReader::SoundSink copyFrom(const Demuxer& demuxer, const TimeSpan& span);
  /// `tags` is null if the caps say all.
  void write(GstSample* sample, const VideoTags* tags);
  /// After the last frame and the last packet.
  void finish();

 private:
  Muxer muxer_;
  Cutter cutter_;
  std::map<int, std::unique_ptr<SoundTrack>> sounds_;  // By the input's number for the stream.
  // From the first frame.
  Layout layout_;
  std::optional<VideoEncoder> encoder_;
};

}  // namespace govos
