#include "evidence/faint_motion.h"

namespace govos {

void FaintMotion::addUnrest(const Observation& frame, const Plane& verified) {
  const Size grid = frame.grid();
  const Plane& luma = frame.current->colour[0];
  if (usual_.size() != grid) {
    usual_ = luma;
    unrest_.assign(grid, 0);
  }
  const float rate = rateOver(frame.interval, parameters_.span.at(frame.interval));
  work_.generate(grid, [&](int i) { return luma[i] - usual_[i]; });
  // What has been verified is left to the other stages.
  usual_.generate(grid, [&](int i) { return mix(usual_[i], luma[i], greater(rate, verified[i])); });
  filters_.blur(work_, 1, light_);
  work_.generate(grid, [&](int i) { return (work_[i] - light_[i]) * (work_[i] - light_[i]); });
  filters_.blur(work_, 1, work_);
  const float least =
      parameters_.leastUnrest + parameters_.usualTimes * filters_.quantile(unrest_, 0.9F);
  // No single frame is enough.
  unrest_.generate(grid, [&](int i) {
    return flushed(mix(unrest_[i], lesser(work_[i], 3 * least), rate) * (1 - verified[i]));
  });
  work_.generate(grid, [&](int i) { return ramp(unrest_[i], least, 1.5F * least); });
  filters_.dilate(work_, light_);
  faint_.generate(grid, [&](int i) { return greater(faint_[i], light_[i]); });
}

Rect FaintMotion::observe(const Observation& frame, const MotionStage& motion,
                          const Plane& verified, bool fixed, const AppearanceStage& appearance,
                          Seeds& seeds) {
  if (frame.pair == nullptr || !fixed) usual_.resize({});
  if (frame.pair == nullptr) return {};
  const Plane& nearly = motion.nearlyVerified();
  const Plane& confirmed = motion.behind().confirmed;
  faint_.generate(frame.grid(), [&, least = parameters_.nearly](int i) {
    return ramp(nearly[i], least, 1.5F * least) * confirmed[i] * (1 - verified[i]);
  });
  if (fixed) addUnrest(frame, verified);
  const Rect box = boxAbove(faint_, 0);
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) {
      if (faint_(x, y) == 0) continue;
      const float person = appearance.looksAt(x, y).shares[static_cast<int>(ObjectClass::Person)];
      for (Plane* seed : {&seeds.previous, &seeds.current})
        (*seed)(x, y) = greater((*seed)(x, y), faint_(x, y) * rising(person, 0.75F));
    }
  }
  return box;
}

}  // namespace govos
