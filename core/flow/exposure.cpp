#include "flow/exposure.h"

namespace govos {

void matchExposure(std::span<FlowLevel> earlier, const Plane& later) {
  constexpr int kSamples = 509;
  constexpr float kJump = 1.4F;  // Of most of the picture, which a mover cannot cause.
  constexpr float kDark = 8;     // Levels, below which a ratio is noise.
  std::array<float, kSamples> from{};
  std::array<float, kSamples> to{};
  int brighter = 0;
  int darker = 0;
  for (int k = 0; k < kSamples; ++k) {
    const auto pixel = static_cast<int>(std::int64_t{k} * later.area() / kSamples);
    from[k] = earlier[0].luma[pixel];
    to[k] = later[pixel];
    brighter += to[k] + kDark > kJump * (from[k] + kDark) ? 1 : 0;
    darker += from[k] + kDark > kJump * (to[k] + kDark) ? 1 : 0;
  }
  if (3 * std::max(brighter, darker) < 2 * kSamples) return;

  std::ranges::sort(from);
  std::ranges::sort(to);
  // A curve through a few quantiles is smooth, and adds no texture of its own.
  constexpr int kStep = (kSamples - 1) / 8;
  const auto matched = [&](float level) {
    int low = 0;
    while (low + 2 * kStep < kSamples && from[low + kStep] < level) low += kStep;
    return mix(to[low], to[low + kStep], ramp(level, from[low], from[low + kStep] + 1e-3F));
  };
  for (FlowLevel& level : earlier) {
    level.luma.generate(level.luma.size(), [&](int i) { return matched(level.luma[i]); });
    level.padRows(0, level.padded.height());
  }
}

}  // namespace govos
