#include "motion/captions.h"

namespace govos {

void CaptionFinder::start(Size grid) {
  for (Plane* plane : {&pinned_, &cover_, &outskirts_}) plane->assign(grid, 0);
  elapsed_ = sinceUpdate_ = 0;
  constexpr float kWider = 0.1F;  // Objects stray further sideways than up and down.
  const auto outward = [](int node, int length) {
    return std::abs(static_cast<float>(2 * node + 1) / static_cast<float>(length) - 1);
  };
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x)
      outskirts_(x, y) = rising(greater(outward(x, grid.width) - kWider, outward(y, grid.height)),
                                parameters_.outskirts);
  }
}

const Plane& CaptionFinder::extend(const Link& backward, const Motion& behind,
                                   const Plane& contrast, Seconds interval) {
  const Size grid = cover_.size();
  const Seconds span = parameters_.span.at(interval);
  sinceUpdate_ += interval;
  if (isDue(elapsed_, interval, span) &&
      !isDue(sinceUpdate_, interval, parameters_.period.at(interval)))
    return cover_;
  sinceUpdate_ = 0;
  const float rate = meanRate(elapsed_, interval, span);
  const float still = parameters_.drift;
  const float strong = parameters_.strong;
  const float faint = parameters_.faint;
  pinned_.generate(grid, [&](int i) {
    const float fixed = ramp(length(backward.flow, i), 2 * still, still);
    // A digit that changes is not explained by any flow.
    const float changed = rising(behind.error[i], parameters_.changeError * contrast[i]);
    // Against a scene that moves, a fainter edge will do.
    const float passed = ramp(length(behind.residual, i), 2 * still, 4 * still);
    const float now = greater(greater(fixed, changed) * rising(contrast[i], strong),
                              fixed * passed * rising(contrast[i], faint));
    return flushed(mix(pinned_[i], now * outskirts_[i], rate));
  });
  constexpr float kMostly = 0.75F;  // Of those frames.
  cover_.generate(grid, [&](int i) { return rising(pinned_[i], kMostly); });
  filters_.blur(cover_, radiusOn(grid, parameters_.reach), cover_);
  constexpr float kDense = 0.03F;  // Of the nodes within reach.
  // Lines of text run across, and the digits that change are at their ends.
  const int reach = radiusOn(grid, parameters_.length);
  for (int y = 0; y < grid.height; ++y) {
    float* row = cover_.row(y);
    line_.generate({grid.width, 1}, [&](int x) { return ramp(row[x], kDense, 3 * kDense); });
    for (int x = 0; x < grid.width; ++x)
      row[x] = greater(line_[x], greater(line_[std::max(x - reach, 0)],
                                         line_[std::min(x + reach, grid.width - 1)]));
  }
  return cover_;
}

}  // namespace govos
