#pragma once

#include "media/demuxer.h"
#include "media/muxer.h"

namespace govos {

/// One track of sound on its way from the input to the result.
class SoundTrack {
 public:
  virtual ~SoundTrack() = default;
  /// The packet's time counts from the start of the result, and may be negative.
  virtual void write(PacketRef packet) = 0;
  virtual void finish() = 0;
};

/// Adds a track to `muxer` that copies `stream` if the container allows, and otherwise encodes it.
/// It ends after `length` nanoseconds. The demuxer must outlive the last write().
std::unique_ptr<SoundTrack> addSoundTrack(Muxer& muxer, const Demuxer& demuxer,
                                          const AVStream& stream, std::int64_t length);

}  // namespace govos
