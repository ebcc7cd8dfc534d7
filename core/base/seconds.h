#pragma once

#include <algorithm>
#include <cmath>

namespace govos {

/// A duration of the video, and not of the work on it.
using Seconds = float;

/// From one frame to the next, in a stream that does not say.
inline constexpr Seconds kUsualInterval = 1.0F / 30;

/// The share of its value that a running mean keeps over `interval`, if it forgets with the time
/// constant `memory`.
inline float keptOver(Seconds interval, Seconds memory) {
  return std::exp(-interval / memory);
}

/// The share of the way to a new value that such a mean goes.
inline float rateOver(Seconds interval, Seconds memory) {
  return 1 - keptOver(interval, memory);
}

/// A time over which noise is evened out. A slow stream needs longer for the frames that this
/// takes.
struct SampleSpan {
  Seconds time;
  float leastFrames;

  [[nodiscard]] Seconds at(Seconds interval) const {
    return std::max(time, leastFrames * interval);
  }
};

/// The weight of the next value in a mean that has been taken for `elapsed`, and reaches back over
/// `memory` at most. Moves `elapsed` on.
inline float meanRate(Seconds& elapsed, Seconds interval, Seconds memory) {
  elapsed = std::min(elapsed + interval, std::max(memory, interval));
  return interval / elapsed;
}

/// Whether `elapsed`, which grows by `interval` with each frame, is now as near to `period` as it
/// will get.
inline bool isDue(Seconds elapsed, Seconds interval, Seconds period) {
  return elapsed + interval / 2 > period;
}

}  // namespace govos
