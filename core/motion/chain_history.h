#pragma once

#include "base/seconds.h"
#include "motion/motion_meter.h"

namespace govos {

/// Running means along each node's backward chain, which reach further than the graph's radius.
struct ChainHistory {
  VectorPlanes drift;  ///< Of confirmed independent motion. Ripples cancel out in it.
  Plane breaks;        ///< Of how often the chain was broken.
  Plane steady;        ///< 0..1: the chains around this node hold.

  void start(Size grid) {
    for (Plane* plane : {drift.data(), &drift[1], &breaks}) plane->assign(grid, 0);
    steady.assign(grid, 1);
  }

  /// Sets this to the history `before`, one frame on. `keep` is the weight of that.
  void extend(const ChainHistory& before, const Link& backward, const Motion& behind, float keep,
              Filters& filters) {
    constexpr float kSteadyRadius = 4;  // Nodes.
    const Size grid = before.breaks.size();
    breaks.generate(grid, [&](int i) {
      return flushed(mix(1 - backward.open[i], before.breaks[backward.target[i]], keep));
    });
    filters.blur(breaks, radiusOn(grid, kSteadyRadius), steady);
    steady.generate(grid, [&](int i) { return (1 - steady[i]) * (1 - steady[i]); });
    for (int part = 0; part < 2; ++part) {
      drift[part].generate(grid, [&](int i) {
        const float earlier = before.drift[part][backward.target[i]] * backward.open[i];
        return flushed(mix(behind.residual[part][i] * behind.confirmed[i], earlier, keep));
      });
    }
  }
};

}  // namespace govos
