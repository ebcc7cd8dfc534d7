#include "evidence/faint_motion.h"

namespace govos {

Rect FaintMotion::observe(const Observation& frame, const Motion& behind, const Plane& verified,
                          bool fixed, const AppearanceStage& appearance, Seeds& seeds) {
  const Size grid = frame.grid();
  if (frame.pair == nullptr || !fixed) {
    mean_.resize({});
    return {};
  }
  if (mean_.size() != grid) mean_.assign(grid, 0);
  filters_.blur(behind.speed, radiusOn(grid, parameters_.radius), work_);
  const float least = parameters_.leastSpeed * scaleOf(grid) +
                      parameters_.usualTimes * filters_.quantile(mean_, parameters_.usualShare);
  const float rate = rateOver(frame.interval, parameters_.span.at(frame.interval));
  // No single frame is enough, and what has been verified is left to the other stages.
  mean_.generate(grid, [&](int i) {
    return flushed(mix(mean_[i], lesser(work_[i], 3 * least), rate) * (1 - verified[i]));
  });
  work_.generate(grid, [&](int i) { return ramp(mean_[i], least, 1.5F * least); });
  const Rect box = boxAbove(work_, 0);
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) {
      if (work_(x, y) == 0) continue;
      const float person = appearance.looksAt(x, y).shares[static_cast<int>(ObjectClass::Person)];
      for (Plane* seed : {&seeds.previous, &seeds.current})
        (*seed)(x, y) = greater((*seed)(x, y), work_(x, y) * rising(person, 0.75F));
    }
  }
  return box;
}

}  // namespace govos
