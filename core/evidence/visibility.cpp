#include "evidence/visibility.h"

namespace govos {

void Visibility::clear(const Snapshot& poor, Snapshot& cleared) {
  for (int c = dark() ? 0 : 1; c < 3; ++c) filters_.blur(poor.colour[c], 1, cleared.colour[c]);
  Plane& luma = cleared.colour[0];
  cleared.meanLuma = poor.meanLuma;
  if (!dark()) {
    filters_.erode(poor.colour[0], work_);
    return filters_.dilate(work_, luma);
  }
  const auto brighter = [black = black_, gain = gain_](float level) {
    return greater((level - black) * gain + 40, 0);
  };
  luma.generate(luma.size(), [&](int i) { return brighter(luma[i]); });
  cleared.meanLuma = brighter(poor.meanLuma);
}

/// Night is little contrast and much noise. The gain then stays, or it would change the scene.
void Visibility::judgeLight(const Snapshot& current, const Snapshot& previous) {
  constexpr float kDimRange =
      45;  // Levels. The picture counts as dark below this, until twice this.
  constexpr int kSampleStep = 23;
  const Plane& luma = current.colour[0];
  const bool bright = current.meanLuma > 2 * kDimRange;
  const float black = bright ? 0 : filters_.quantile(luma, 0.03F);
  const float range = bright ? 255 : filters_.quantile(luma, 0.97F) - black;
  if (range > 2 * kDimRange) gain_ = 1;
  if (dark() || range >= kDimRange) return;
  int noisy = 0;
  for (int i = 0; i < luma.area(); i += kSampleStep)
    noisy += std::abs(luma[i] - previous.colour[0][i]) > greater(range / 40, 0.5F) ? 1 : 0;
  if (2 * noisy * kSampleStep < luma.area()) return;
  gain_ = 3 * kDimRange / greater(range, kDimRange / 3);
  black_ = black;
}

/// Snow is bright specks that come and go, in a picture that otherwise stays as it is.
void Visibility::judgeSnow(const Plane& luma, const Plane& before) {
  constexpr int kSampleStep = 3;
  constexpr int kTiles = 4;
  const auto [width, height] = luma.size();
  std::array<int, std::size_t{kTiles} * kTiles> specks{};
  for (int y = 2; y < height - 2; y += kSampleStep) {
    for (int x = 2; x < width - 2; x += kSampleStep) {
      const auto rise = [&](int dx, int dy) {
        return luma(x + dx, y + dy) - before(x + dx, y + dy);
      };
      if (rise(0, 0) < 20) continue;
      int calm = 0;
      for (const int dx : {-2, 0, 2}) {
        for (const int dy : {-2, 0, 2}) calm += std::abs(rise(dx, dy)) < 4 ? 1 : 0;
      }
      specks[y * kTiles / height * kTiles + x * kTiles / width] += calm >= 6 ? 1 : 0;
    }
  }
  const auto tiles = static_cast<float>(
      std::count_if(specks.begin(), specks.end(), [](int count) { return count > 0; }));
  frames_ = lesser(frames_ + 1, 10);
  snow_ = mix(snow_, ramp(tiles, 4, 10) + 1e-6F, 1 / frames_);
}

void Visibility::see(const Snapshot& current, const Snapshot* previous) {
  current_ = &current;
  previous_ = previous;
  if (previous != nullptr) {
    judgeLight(current, *previous);
    judgeSnow(current.colour[0], previous->colour[0]);
  }
  if (!poor()) return;
  clear(current, cleared_[0]);
  current_ = cleared_.data();
  if (previous == nullptr) return;
  clear(*previous, cleared_[1]);
  previous_ = &cleared_[1];
}

}  // namespace govos
