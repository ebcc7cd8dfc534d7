// Usage: ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | govos-tracks [none] >FILE
//
// Writes what the confirmer is given, for models/tracks.py. Each frame has five 32-bit integers:
// its number, the grid's width and height, the count of its tracks, and that of each one's floats.
// Then come a byte for each node, which is the slot of its track, and those floats: a track's slot,
// its serial number and its Measurements. Repeated and idle frames are left out.
#include "engine/engine_state.h"
#include "y4m_reader.h"

namespace govos {
namespace {

template <typename T>
void put(const T* values, std::size_t count) {
  std::cout.write(reinterpret_cast<const char*>(values),
                  static_cast<std::streamsize>(count * sizeof(T)));
}

void writeFrame(int number, const TrackList& list) {
  constexpr int kFloats = 2 + std::tuple_size_v<Measurements::Numbers>;
  std::vector<float> rows;
  for (std::size_t slot = 1; slot < list.tracks().size(); ++slot) {
    const Track& track = list.tracks()[slot];
    if (track.serial == 0 || track.area == 0) continue;
    rows.insert(rows.end(), {static_cast<float>(slot), static_cast<float>(track.serial)});
    std::ranges::copy(track.measured.numbers(), std::back_inserter(rows));
  }
  const PlaneOf<int>& owners = list.owners();
  const std::array header{number, owners.width(), owners.height(),
                          static_cast<int>(rows.size()) / kFloats, kFloats};
  const std::vector<std::uint8_t> slots(owners.data(), owners.data() + owners.area());
  put(header.data(), header.size());
  put(slots.data(), slots.size());
  put(rows.data(), rows.size());
}

void dump(Appearance appearance) {
  Y4mReader video;
  // Tracks are the same at any sensitivity, and the least draws the least.
  Engine::State engine({.threads = 1}, ExtraSettings().setAppearance(appearance).setSensitivity(0),
                       nullptr);
  engine.describeStream({}, 1 / video.interval);
  PlaneOf<std::uint8_t> mask(video.frame.picture.region.size());
  engine.watchTracks([&](const FrameRecord& record, const TrackList& tracks) {
    writeFrame(static_cast<int>(record.number), tracks);
  });
  for (bool more = true; more;) {
    more = video.next();
    more ? engine.push(video.frame) : engine.drain();
    while (engine.ready())
      engine.pull(video.frame, {mask.data(), mask.width(), mask.size()}, {}, {});
  }
  if (!std::cout.flush()) throw Error("Cannot write to the standard output.");
}

}  // namespace
}  // namespace govos

int main(int argc, char** argv) {
  const bool none = argc == 2 && std::string_view(argv[1]) == "none";
  if (argc != 1 && !none) {
    std::cerr
        << "Usage: ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | govos-tracks [none]\n";
    return 2;
  }
  try {
    govos::dump(none ? govos::Appearance::None : govos::Appearance::Light);
  } catch (const std::exception& error) {
    std::cerr << "govos-tracks: " << error.what() << '\n';
    return 1;
  }
}
