#include "evidence/motion_memory.h"

namespace govos {

void MotionMemory::extend(const Observation& frame, const Seeds& seeds, const Plane& object,
                          const PlaneOf<int>& owners, const Background& background, Plane& hint) {
  const Size grid = frame.grid();
  if (frame.pair == nullptr) {
    moving_ = seeds.current;
    // Before a fixed camera whose scene is still the same, a break in the chains forgets nothing.
    background.fixed&& moved_.area() > 0 ? regrid(grid, moved_) : moved_.assign(grid, 0);
    moved_.generate(grid, [&](int i) { return greater(moved_[i], moving_[i]); });
    hint = moved_;
    wake_.assign(grid, 0);
    return dwell_.assign(grid, 0);
  }
  const Link& backward = frame.pair->backward;
  const Seconds interval = frame.interval;
  const float keep = keptOver(interval, parameters_.smoothing);
  work_.generate(grid, [&](int i) { return mix(seeds.previous[i], moving_[i], keep); });
  moving_.generate(grid,
                   [&](int i) { return flushed(work_[backward.target[i]] * backward.open[i]); });

  // On an object that is busy, what moved long ago is soon forgotten. On a still one it is kept.
  work_.generate(grid, [&](int i) { return object[i] + parameters_.low; });
  const int regions = regions_.find(work_);
  const bool tracked = owners.size() == grid;
  const int slots = tracked ? std::ranges::max(std::span(owners.data(), grid.area())) : 0;
  activities_.assign(regions + slots + 1, {});
  const auto activityAt = [&](int region, int i) -> Activity& {
    const int slot = tracked ? owners[backward.target[i]] : 0;
    return activities_[slot != 0 ? regions + slot : region];
  };
  regions_.forEachNode([&](int region, int i) {
    Activity& activity = activityAt(region, i);
    activity.moving += moving_[i];
    activity.differing += background.fixed ? background.differs[i] : 0;
    ++activity.nodes;
  });
  const float calm = keptOver(interval, parameters_.calmMemory);
  const float stray = keptOver(interval, parameters_.strayMemory);
  for (Activity& activity : activities_) {
    const float busy = activity.moving / (activity.nodes + 1);
    activity.visitor = activity.differing > parameters_.visitorShare * activity.nodes;
    activity.keep = activity.visitor ? 0 : calm * keptOver(interval * busy, parameters_.busyMemory);
  }

  // Most nodes are in no object, so all are taken for such first.
  backward.fetch(moved_, work_);
  backward.fetch(dwell_, dwelt_);
  dwell_.assign(grid, 0);
  wake_.generate(grid, [&](int i) { return greater(wake_[i] - interval, 0); });
  moved_.generate(grid, [&](int i) {
    return greater(flushed(work_[i] * (backward.open[i] * stray)), moving_[i]);
  });
  regions_.forEachNode([&](int region, int i) {
    const Activity& activity = activityAt(region, i);
    const bool stays = background.fixed && !activity.visitor;
    // The chains of a mouth keep breaking, but it stays where it is.
    const float linked = stays ? 1 : backward.open[i];
    if (activity.visitor) {
      moving_[i] *= 1 - background.vacant(i);
      wake_[i] = parameters_.wake;
    }
    if (background.fixed) dwell_[i] = dwelt_[i] * linked + (stays ? interval * moving_[i] : 0);
    const float usual = lesser(activity.keep, wake_[i] > 0 ? stray : 1);
    const float kept = dwell_[i] > parameters_.dwell ? linked * calm : backward.open[i] * usual;
    moved_[i] = greater(flushed(work_[i] * kept), moving_[i]);
  });
  // The mean is a frame behind, and says nothing of a frame that comes much later.
  const float past = lesser(keep, 0.5F);
  hint.generate(grid, [&, parameters = parameters_](int i) {
    return ramp(greater(mix(seeds.current[i], moving_[i], past), moved_[i]), parameters.low,
                parameters.high);
  });
}

}  // namespace govos
