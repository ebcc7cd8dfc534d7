#include "motion/seed.h"

namespace govos {

/// The inside of a plain object shows no motion, so it goes with the textured parts around it.
void Seeder::fillBlanks(const Plane& blank, const Plane& distinct, Plane& seed) {
  const Size grid = seed.size();
  const int radius = radiusOn(grid, parameters_.fillRadius);
  support_.generate(grid, [&](int i) { return distinct[i] * (1 - blank[i]); });
  enclosed_.generate(grid, [&](int i) { return support_[i] * seed[i]; });
  filters_.blur(support_, radius, support_);
  filters_.blur(enclosed_, radius, enclosed_);
  seed.generate(grid, [&](int i) {
    return greater(seed[i], blank[i] * distinct[i] * enclosed_[i] / (support_[i] + 0.005F));
  });
}

void Seeder::seed(const Cues& cues, const Motion* ahead, Plane& seed) {
  const Size grid = cues.credible.size();
  if (centre_.size() != grid) centreWeight(grid, parameters_.centreSigma, centre_);
  const Motion& a = ahead != nullptr ? *ahead : cues.behind;
  const Motion& b = cues.linked ? cues.behind : a;

  const float relief = cues.fixed ? parameters_.fixedRelief : 0;
  const float centreFloor = mix(parameters_.centreFloor, 1, relief);
  const float driftShare = cues.linked ? parameters_.driftShare : 0;
  seed.generate(grid, [&](int i) {
    const float speed =
        mix(lesser(a.speed[i], b.speed[i]), length(cues.history.drift, i), driftShare);
    return speed * mix(1, cues.history.steady[i], parameters_.steadyShare) *
           mix(centreFloor, 1, centre_[i]) * cues.credible[i];
  });

  // A large object reaches into the lower quantile, and must not be taken for the background.
  const float fast = filters_.quantile(seed, parameters_.highQuantile);
  const float low = lesser(filters_.quantile(seed, MeterParameters().noiseQuantile),
                           parameters_.lowCap * (1 - relief) * fast);
  const float high =
      greater(fast, low + parameters_.flowNoise * scaleOf(grid) +
                        lesser(parameters_.noiseMargin * a.noise, parameters_.flowNoise));
  seed.generate(grid, [&](int i) {
    const float level = ramp(seed[i], low, high);
    return mix(level, level * (2 - level), parameters_.soften);
  });
  if (cues.distinct.area() > 0) fillBlanks(a.blank, cues.distinct, seed);
  const float top =
      greater(filters_.quantile(seed, parameters_.highQuantile), parameters_.leastSeed);
  seed.generate(grid, [&](int i) { return lesser(seed[i] / top, 1) * cues.verified[i]; });
}

}  // namespace govos
