// What FFmpeg's demuxer for GIF cannot do: go on after a damaged place.
#pragma once

#include <deque>

#include "media/ffmpeg.h"

namespace govos {

/// Goes to the next frame's start. False if there is none.
bool skipToGifFrame(AVIOContext& bytes);

/// From FFmpeg 6.1 on, all that follows such a place comes as one packet. This cuts `packet` to its
/// first frame, and returns the others.
std::deque<PacketRef> splitGifFrames(AVPacket& packet);

}  // namespace govos
