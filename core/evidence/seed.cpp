#include "evidence/seed.h"

namespace govos {
namespace {

constexpr float kTopQuantile = 0.98F;

}  // namespace

/// The inside of a plain object shows no motion, so it goes with the textured parts around it.
void Seeder::fillBlanks(const Plane& blank, const Plane& distinct, const Tuning& tuning,
                        Plane& seed) {
  const Size grid = seed.size();
  const int radius =
      static_cast<int>(static_cast<float>(tuning.fillRadius) * Tuning::scaleOf(grid));
  support_.generate(grid, [&](int i) { return distinct[i] * (1 - blank[i]); });
  enclosed_.generate(grid, [&](int i) { return support_[i] * seed[i]; });
  filters_.blur(support_, radius, support_);
  filters_.blur(enclosed_, radius, enclosed_);
  seed.generate(grid, [&](int i) {
    return greater(seed[i], blank[i] * distinct[i] * enclosed_[i] / (support_[i] + 0.005F));
  });
}

void Seeder::seed(const Cues& cues, const Motion* ahead, const Tuning& tuning, Plane& seed) {
  const Size grid = cues.guide.size();
  if (centre_.size() != grid) centreWeight(grid, tuning.centreSigma, centre_);
  const Motion& a = ahead != nullptr ? *ahead : cues.behind;
  const Motion& b = cues.linked ? cues.behind : a;

  // A fixed camera has no parallax, and no operator who keeps the object in the middle.
  const float relief = cues.fixed ? tuning.fixedRelief : 0;
  const float centreFloor = mix(tuning.centreFloor, 1, relief);
  const float driftShare = cues.linked ? tuning.driftShare : 0;
  seed.generate(grid, [&](int i) {
    const float speed =
        mix(lesser(a.speed[i], b.speed[i]), length(cues.trail.drift, i), driftShare);
    return speed * mix(1, cues.trail.steady[i], tuning.steadyShare) *
           mix(centreFloor, 1, centre_[i]) * cues.credible[i];
  });

  // A large object reaches into the lower quantile, and must not be taken for the background.
  const float fast = filters_.quantile(seed, tuning.highQuantile);
  const float low =
      lesser(filters_.quantile(seed, tuning.lowQuantile), tuning.lowCap * (1 - relief) * fast);
  const float high = greater(fast, low + tuning.leastMotion * Tuning::scaleOf(grid) +
                                       lesser(tuning.noiseMargin * a.noise, tuning.leastMotion));
  seed.generate(grid, [&](int i) {
    const float level = ramp(seed[i], low, high);
    return mix(level, level * (2 - level), tuning.soften);
  });
  fillBlanks(a.blank, cues.distinct, tuning, seed);
  const float top = greater(filters_.quantile(seed, kTopQuantile), tuning.leastSeed);
  seed.generate(grid, [&](int i) { return lesser(seed[i] / top, 1); });
}

}  // namespace govos
