#include "media/gif_frames.h"

#include <algorithm>
#include <array>

namespace govos {
namespace {

/// A block's end, and the start of the extension that has the next frame's delay.
constexpr std::array<std::uint8_t, 4> kBetweenFrames{0x00, 0x21, 0xF9, 0x04};

}  // namespace

bool skipToGifFrame(AVIOContext& bytes) {
  std::array<std::uint8_t, 4> latest{};
  while (latest != kBetweenFrames && avio_feof(&bytes) == 0)
    latest = {latest[1], latest[2], latest[3], static_cast<std::uint8_t>(avio_r8(&bytes))};
  return latest == kBetweenFrames && avio_seek(&bytes, -3, SEEK_CUR) >= 0;
}

std::deque<PacketRef> splitGifFrames(AVPacket& packet) {
  constexpr int kDelayAt = 4;
  std::uint8_t* end = packet.data + packet.size;
  const auto frameAfter = [end](std::uint8_t* from) {
    std::uint8_t* found = std::search(from, end, kBetweenFrames.begin(), kBetweenFrames.end());
    return end - found > kDelayAt + 2 ? found + 1 : end;
  };
  std::deque<PacketRef> frames;
  std::uint8_t* second = frameAfter(packet.data);
  for (std::uint8_t* start = second; start != end;) {
    AVPacket& frame = *frames.emplace_back(allocated(av_packet_clone(&packet)));
    frame.data = start;
    frame.pos = -1;
    if (const int delay = start[kDelayAt] | start[kDelayAt + 1] << 8; delay > 1)
      frame.duration = delay;
    start = frameAfter(start);
    frame.size = static_cast<int>(start - frame.data);
  }
  packet.size = static_cast<int>(second - packet.data);
  return frames;
}

}  // namespace govos
