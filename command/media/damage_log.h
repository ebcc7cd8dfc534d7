#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

namespace govos {

/// Gathers the signs of damage in a video, and warns of each place with what it has cost. Times are
/// in nanoseconds.
class DamageLog {
 public:
  /// `name` is the input's. Without `timed`, nothing tells how many frames are lost.
  DamageLog(std::string name, bool timed) : name_(std::move(name)), timed_(timed) {}

  /// Something is wrong about where the decoder is. Unless that is `certain`, it counts only if
  /// frames are missing there.
  void note(bool certain, std::int64_t blankBytes = 0);
  void addFrame(std::int64_t time, std::int64_t duration, bool patched);
  /// Warns of the last place.
  void finish();

 private:
  struct Gap {
    std::int64_t start;
    std::int64_t length;
    std::int64_t frames;
  };
  struct Place {
    std::int64_t start = 0;
    bool certain = false;
    std::int64_t blankBytes = 0;
    int patched = 0;
    int framesSince = 0;  // Since its last sign.
  };

  std::string name_;
  bool timed_;
  std::optional<std::int64_t> next_;  // When the next frame is due.
  std::deque<Gap> gaps_;              // Of that place, or else of the latest frame.
  std::optional<Place> place_;
  int reported_ = 0;
};

}  // namespace govos
