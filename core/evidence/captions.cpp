#include "evidence/captions.h"

namespace govos {

void Captions::start(Size grid) {
  for (Plane* plane : {&pinned_, &cover_, &outskirts_}) plane->assign(grid, 0);
  frames_ = 0;
  const auto outward = [](int node, int length) {
    return std::abs(static_cast<float>(2 * node + 1) / static_cast<float>(length) - 1);
  };
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x)
      outskirts_(x, y) =
          ramp(greater(outward(x, grid.width) - 0.1F, outward(y, grid.height)), 0.4F, 0.55F);
  }
}

void Captions::extend(const Link& backward, const Motion& behind, const Plane& contrast,
                      const Tuning& tuning) {
  const Size grid = cover_.size();
  // Once it is known, it changes seldom.
  constexpr int kMemory = 6;
  ++frames_;
  if (frames_ == kMemory + 2) frames_ = kMemory;
  if (frames_ > kMemory) return;
  const float rate = 1 / static_cast<float>(frames_);
  const float still = tuning.captionDrift;
  const float strong = tuning.captionStrong;
  const float faint = tuning.captionFaint;
  pinned_.generate(grid, [&](int i) {
    const float fixed = ramp(length(backward.flow, i), 2 * still, still);
    // A digit that changes is not explained by any flow.
    const float changed = ramp(behind.error[i], 0.12F * contrast[i], 0.2F * contrast[i]);
    // Against a scene that moves, a fainter edge will do.
    const float passed = ramp(length(behind.residual, i), 2 * still, 4 * still);
    const float now = greater(greater(fixed, changed) * ramp(contrast[i], 0.7F * strong, strong),
                              fixed * passed * ramp(contrast[i], 0.7F * faint, faint));
    const float mean = mix(pinned_[i], now * outskirts_[i], rate);
    return mean < 1e-3F ? 0 : mean;
  });
  cover_.generate(grid, [&](int i) { return ramp(pinned_[i], 0.5F, 0.8F); });
  filters_.blur(cover_, static_cast<int>(tuning.captionReach * Tuning::scaleOf(grid)), cover_);
  constexpr float kDense = 0.03F;
  // Lines of text run across, and the digits that change are at their ends.
  const int reach = static_cast<int>(tuning.captionLength * Tuning::scaleOf(grid));
  for (int y = 0; y < grid.height; ++y) {
    float* row = cover_.row(y);
    line_.generate({grid.width, 1}, [&](int x) { return ramp(row[x], kDense, 3 * kDense); });
    for (int x = 0; x < grid.width; ++x)
      row[x] = greater(line_[x], greater(line_[std::max(x - reach, 0)],
                                         line_[std::min(x + reach, grid.width - 1)]));
  }
}

}  // namespace govos
