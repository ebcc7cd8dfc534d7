#include "motion/visibility.h"

namespace govos {

const Snapshot& VisibilityMeter::clear(const Snapshot& picture, Snapshot& cleared) {
  const Visibility now = visibility();
  if (!now.poor()) return picture;
  for (int c = now.dark ? 0 : 1; c < 3; ++c) filters_.blur(picture.colour[c], 1, cleared.colour[c]);
  Plane& luma = cleared.colour[0];
  cleared.meanLuma = picture.meanLuma;
  if (!now.dark) {
    filters_.erode(picture.colour[0], work_);
    filters_.dilate(work_, luma);
    return cleared;
  }
  const auto brighter = [black = black_, gain = gain_, lift = parameters_.dimRange](float level) {
    return greater((level - black) * gain + lift, 0);
  };
  luma.generate(luma.size(), [&](int i) { return brighter(luma[i]); });
  cleared.meanLuma = brighter(picture.meanLuma);
  return cleared;
}

/// Night is little contrast and much noise. The gain then stays, or it would change the scene.
void VisibilityMeter::judgeLight(const Snapshot& current, const Snapshot& previous) {
  const float dim = parameters_.dimRange;
  constexpr float kOutliers = 0.03F;   // At each end of the range.
  constexpr float kNoisy = 1.0F / 40;  // Of the range: a change that counts as noise.
  constexpr int kSampleStep = 23;
  const Plane& luma = current.colour[0];
  const bool bright = current.meanLuma > 2 * dim;
  const float black = bright ? 0 : filters_.quantile(luma, kOutliers);
  const float range = bright ? 255 : filters_.quantile(luma, 1 - kOutliers) - black;
  if (range > 2 * dim) gain_ = 1;
  if (gain_ > 1 || range >= dim) return;
  int noisy = 0;
  for (int i = 0; i < luma.area(); i += kSampleStep)
    noisy += std::abs(luma[i] - previous.colour[0][i]) > greater(kNoisy * range, 0.5F) ? 1 : 0;
  if (2 * noisy * kSampleStep < luma.area()) return;
  gain_ = 3 * dim / greater(range, dim / 3);
  black_ = black;
}

/// Snow is bright specks that come and go, in a picture that otherwise stays as it is.
void VisibilityMeter::judgeSnow(const Plane& luma, const Plane& before, Seconds interval) {
  constexpr int kSampleStep = 3;
  constexpr int kTiles = 4;
  constexpr int kCalmAround = 6;  // Of 8.
  const auto [width, height] = luma.size();
  std::array<int, std::size_t{kTiles} * kTiles> specks{};
  for (int y = 2; y < height - 2; y += kSampleStep) {
    for (int x = 2; x < width - 2; x += kSampleStep) {
      const auto rise = [&](int dx, int dy) {
        return luma(x + dx, y + dy) - before(x + dx, y + dy);
      };
      if (rise(0, 0) < parameters_.flakeRise) continue;
      int calm = 0;
      for (const int dx : {-2, 0, 2}) {
        for (const int dy : {-2, 0, 2})
          calm += std::abs(rise(dx, dy)) < parameters_.calmChange ? 1 : 0;
      }
      specks[y * kTiles / height * kTiles + x * kTiles / width] += calm >= kCalmAround ? 1 : 0;
    }
  }
  const auto tiles = static_cast<float>(
      std::count_if(specks.begin(), specks.end(), [](int count) { return count > 0; }));
  tiles_ = flushed(mix(tiles_, tiles, meanRate(watched_, interval, parameters_.snowMemory)));
}

void VisibilityMeter::judgeHaze(const Plane& luma) {
  constexpr int kSampleStep = 4;
  edges_.clear();
  for (int y = 0; y < luma.height() - 1; y += kSampleStep) {
    for (int x = y / kSampleStep % kSampleStep; x < luma.width() - 1; x += kSampleStep)
      edges_.push_back(std::abs(luma(x, y) - luma(x + 1, y)) +
                       std::abs(luma(x, y) - luma(x, y + 1)));
  }
  clarity_ =
      std::clamp(quantileOf(edges_, 0.98F) / parameters_.clearEdge, parameters_.leastClarity, 1.0F);
}

Visibility VisibilityMeter::measure(const Observation& frame) {
  judgeHaze(frame.current->colour[0]);
  if (frame.previous != nullptr) {
    judgeLight(*frame.current, *frame.previous);
    judgeSnow(frame.current->colour[0], frame.previous->colour[0], frame.interval);
  }
  return visibility();
}

}  // namespace govos
