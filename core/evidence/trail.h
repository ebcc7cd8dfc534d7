#pragma once

#include "evidence/motion.h"

namespace govos {

/// Running means along each node's backward chain, which reach further than the radius does.
struct Trail {
  VectorPlanes drift;  ///< Of confirmed independent motion.
  Plane breaks;        ///< Of how often the chain was broken.
  Plane steady;        ///< 0..1: the chains around this node hold.

  void start(Size grid) {
    for (Plane* plane : {drift.data(), &drift[1], &breaks}) plane->assign(grid, 0);
    steady.assign(grid, 1);
  }

  /// `begun` is false while `before` has no motion in it yet.
  void extend(const Trail& before, const Link& backward, const Motion& behind, bool begun,
              const Tuning& tuning, Filters& filters) {
    const Size grid = before.breaks.size();
    const float keep = begun ? tuning.trailKeep : 0;
    breaks.generate(grid, [&](int i) {
      return blend(1 - backward.open[i], before.breaks[backward.target[i]], keep);
    });
    filters.blur(breaks, tuning.steadyRadius, steady);
    steady.generate(grid, [&](int i) { return (1 - steady[i]) * (1 - steady[i]); });
    for (int part = 0; part < 2; ++part) {
      drift[part].generate(grid, [&](int i) {
        const float earlier = before.drift[part][backward.target[i]] * backward.open[i];
        return blend(behind.residual[part][i] * behind.confirmed[i], earlier, keep);
      });
    }
  }

 private:
  /// Where nothing happens, a mean would fade into denormal numbers, which many CPUs are slow on.
  static float blend(float latest, float earlier, float keep) {
    const float mean = mix(latest, earlier, keep);
    return std::abs(mean) < 1e-9F ? 0 : mean;
  }
};

}  // namespace govos
