#include "evidence/motion_memory.h"

namespace govos {

void MotionMemory::extend(const Observation& frame, const Seeds& seeds, const Plane& object,
                          const Background& background, Plane& hint) {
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
  activities_.assign(regions_.find(work_) + 1, {});
  for (int i = 0; i < grid.area(); ++i) {
    if (regions_[i] == 0) continue;
    activities_[regions_[i]].moving += moving_[i];
    activities_[regions_[i]].differing += background.fixed ? background.differs[i] : 0;
    ++activities_[regions_[i]].nodes;
  }
  const float calm = keptOver(interval, parameters_.calmMemory);
  const float stray = keptOver(interval, parameters_.strayMemory);
  for (Activity& activity : activities_) {
    const float busy = activity.moving / (activity.nodes + 1);
    activity.visitor = activity.differing > parameters_.visitorShare * activity.nodes;
    activity.keep = activity.visitor ? 0 : calm * keptOver(interval * busy, parameters_.busyMemory);
  }
  activities_[0].keep = stray;
  if (background.fixed) {
    moving_.generate(grid, [&](int i) {
      return moving_[i] * (activities_[regions_[i]].visitor ? 1 - background.vacant(i) : 1);
    });
  }

  wake_.generate(grid, [&](int i) {
    return activities_[regions_[i]].visitor ? parameters_.wake : greater(wake_[i] - interval, 0);
  });

  // The chains of a mouth keep breaking, but it stays where it is.
  const auto linked = [&](int i) {
    return background.fixed && regions_[i] != 0 && !activities_[regions_[i]].visitor
               ? 1
               : backward.open[i];
  };
  backward.fetch(dwell_, work_);
  dwell_.generate(grid, [&](int i) {
    const float added = activities_[regions_[i]].visitor ? 0 : interval * moving_[i];
    return background.fixed && regions_[i] != 0 ? work_[i] * linked(i) + added : 0;
  });
  backward.fetch(moved_, work_);
  const float dwell = parameters_.dwell;
  moved_.generate(grid, [&](int i) {
    const float usual = lesser(activities_[regions_[i]].keep, wake_[i] > 0 ? stray : 1);
    return greater(
        flushed(work_[i] * (dwell_[i] > dwell ? linked(i) * calm : backward.open[i] * usual)),
        moving_[i]);
  });
  // The mean is a frame behind, and says nothing of a frame that comes much later.
  const float past = lesser(keep, 0.5F);
  hint.generate(grid, [&, parameters = parameters_](int i) {
    return ramp(greater(mix(seeds.current[i], moving_[i], past), moved_[i]), parameters.low,
                parameters.high);
  });
}

}  // namespace govos
