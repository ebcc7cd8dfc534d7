#include "evidence/zones.h"

namespace govos {

void ZoneFilter::filter(const Plane& allowed, const Plane& hint, Plane& seed) {
  constexpr float kLeastAllowed = 0.2F;  // Of a thing's motion. Less may be a foot, or a halo.
  work_.generate(seed.size(), [&](int i) { return 2 * greater(seed[i], hint[i]); });
  tallies_.assign(regions_.find(work_) + 1, {});
  for (int i = 0; i < seed.area(); ++i) {
    tallies_[regions_[i]].moved += hint[i];
    tallies_[regions_[i]].allowed += hint[i] * allowed[i];
  }
  seed.generate(seed.size(), [&](int i) {
    const Region& region = tallies_[regions_[i]];
    return region.allowed < kLeastAllowed * region.moved ? 0 : seed[i];
  });
}

}  // namespace govos
