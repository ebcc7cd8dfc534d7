#include "evidence/faint_motion.h"

#include "image/sums.h"

namespace govos {
namespace {

/// Raises `seeds` to `motion` where the picture looks like one of `classes`. Returns the box of all
/// of `motion`.
Rect raiseWhereLike(std::initializer_list<ObjectClass> classes, const Plane& motion,
                    const AppearanceStage& appearance, Seeds& seeds) {
  const Rect box = boxAbove(motion, 0);
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) {
      if (motion(x, y) == 0) continue;
      const Looks looks = appearance.looksAt(x, y);
      float share = 0;
      for (const ObjectClass kind : classes) share += looks.shares[static_cast<int>(kind)];
      for (Plane* seed : {&seeds.previous, &seeds.current})
        (*seed)(x, y) = greater((*seed)(x, y), motion(x, y) * rising(share, 0.75F));
    }
  }
  return box;
}

}  // namespace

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
  return raiseWhereLike({ObjectClass::Person}, faint_, appearance, seeds);
}

void FaintMotion::addOutpaced(const MotionStage& motion, const Plane& verified, const Plane& object,
                              const AppearanceStage& appearance, Seeds& seeds) {
  if (dot(seeds.current, object) >= parameters_.onThings * sumOf(seeds.current)) return;
  work_.generate(verified.size(), [&, &confirmed = motion.behind().confirmed](int i) {
    return verified[i] * confirmed[i];
  });
  raiseWhereLike({ObjectClass::Person, ObjectClass::Animal}, work_, appearance, seeds);
}

}  // namespace govos
