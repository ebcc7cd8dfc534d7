#include "frame/continuity.h"

#include <cmath>

#include "image/sums.h"

namespace govos {
namespace {

// In levels of 255, for the node that changed most.
constexpr float kIdentical = 1;
constexpr float kCompressionNoise = 12;
// A noisy repeat changes less than this share of the step before it...
constexpr float kRepeatShare = 0.15F;
// ...and no frame rate is converted by more repeats in a row than this.
constexpr int kLongestRun = 5;
// After this many exact repeats, it is the scene that stands still.
constexpr int kLongestExactRun = 12;

// The correlation along the flow, plus the share of chains that hold. On davis-train it is above
// 1.19 within every shot, and below 0.92 between any two.
constexpr float kCutBelow = 1;
// Flat pictures have no correlation to speak of: this much variance is granted to both.
constexpr float kFlatVariance = 25;

}  // namespace

bool RepeatFinder::repeats(const Snapshot& current, const Snapshot& previous) {
  float peak = 0;
  for (int c = 0; c < 3; ++c) {
    peak = greater(peak, largestDifference(current.colour[c], previous.colour[c]));
  }
  // Before a shot's first step, there is none to compare with.
  const bool noisyRepeat =
      lastPeak_ == 0
          ? run_ < 2 && peak < kCompressionNoise
          : run_ < kLongestRun && peak < lesser(kCompressionNoise, kRepeatShare * lastPeak_);
  if (peak <= kIdentical || noisyRepeat) {
    run_ = std::min(run_ + 1, kLongestExactRun + 1);
    return run_ <= kLongestExactRun;
  }
  lastPeak_ = peak;
  run_ = 0;
  return false;
}

bool isCut(const Snapshot& current, const Snapshot& previous, const Link& backward) {
  float count = 0;
  float open = 0;
  float together = 0;
  std::array<float, 2> variances{};
  for (int i = 0; i < current.grid().area(); i += 5) {
    if (backward.known[i] == 0) continue;
    const float a = current.colour[0][i] - current.meanLuma;
    const float b = previous.colour[0][backward.target[i]] - previous.meanLuma;
    together += a * b + kFlatVariance / 2;
    variances[0] += a * a + kFlatVariance / 2;
    variances[1] += b * b + kFlatVariance / 2;
    open += backward.open[i];
    ++count;
  }
  // The correlation ignores a gain, so a flash is no cut.
  return count > 0 && together / std::sqrt(variances[0] * variances[1]) + open / count < kCutBelow;
}

}  // namespace govos
