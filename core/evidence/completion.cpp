#include "evidence/completion.h"

#include "image/sums.h"

namespace govos {

void Completion::remember(const Link& backward, const Plane& previousSeed, const Plane& seed) {
  const Size grid = seed.size();
  const Plane& object = sight_.current().object;
  const float keep = tuning_.movingKeep;
  work_.generate(grid, [&](int i) { return mix(previousSeed[i], moving_[i], keep); });
  moving_.generate(grid, [&](int i) {
    const float mean = work_[backward.target[i]] * backward.open[i];
    return mean < 1e-3F ? 0 : mean;
  });

  // While much moves, what moved long ago is soon forgotten. While all is still, it is kept.
  const float activity = clampUnit(sumOf(moving_) / (sumOf(object) + 1));
  const float held = 1 - tuning_.busyFade * activity - 0.5F / tuning_.longestHold;
  const float lost = tuning_.strayKeep;
  backward.fetch(moved_, work_);
  moved_.generate(grid, [&](int i) {
    const float earlier =
        work_[i] * backward.open[i] * mix(lost, held, ramp(object[i], 0.3F, 0.6F));
    return greater(earlier < 0.1F ? 0 : earlier, moving_[i]);
  });
  const float now = tuning_.hintNow;
  const float low = tuning_.hintLow;
  const float high = tuning_.hintHigh;
  hint_.generate(grid, [&](int i) {
    const float recent = mix(mix(moving_[i], seed[i], now),
                             lesser(seed[i], previousSeed[backward.target[i]]), tuning_.hintPair);
    return ramp(greater(recent, tuning_.movedShare * moved_[i]), low, high);
  });
}

/// Where the networks explain none of the motion, the object is one that they cannot see.
void Completion::judge() {
  const Belief& belief = sight_.current();
  work_.generate(hint_.size(), [&](int i) { return ramp(hint_[i], 0.4F, 0.8F) * belief.sure[i]; });
  const float explained = dot(work_, belief.object) / (sumOf(work_) + 1e-3F);
  credit_ = ramp(explained, tuning_.leastExplained, tuning_.fullyExplained);
}

void Completion::complete(const Belief& belief, Plane& seed) const {
  const float veto = tuning_.vetoShare * credit_;
  const float fill = tuning_.fillShare * mix(credit_, 1, tuning_.freeFill);
  const float spare = tuning_.thingSpare;
  seed.generate(seed.size(), [&](int i) {
    const float wanted = greater(belief.object[i], spare * seed[i] * belief.thing[i]);
    const float gap = (wanted - seed[i]) * belief.sure[i];
    return seed[i] + fill * greater(gap, 0) + veto * lesser(gap, 0);
  });
  if (belief.outline.area() == 0) return;
  const float share = X(os, 0.5F);
  seed.generate(seed.size(),
                [&](int i) { return mix(seed[i], belief.outline[i], share * belief.fresh[i]); });
}

void Completion::observe(const Observation& observation, Plane& previousSeed, Plane& seed) {
  const Size grid = seed.size();
  sight_.advance(observation);
  if (observation.pair == nullptr) {
    moving_ = moved_ = seed;
    credit_ = 0;
    return;
  }
  remember(observation.pair->backward, previousSeed, seed);
  if (sight_.hint(hint_, observation)) judge();
#ifdef LAB
  labShow(0, seed);
  labShow(1, hint_);
  labShow(2, sight_.current().object);
  labShow(3, sight_.current().thing);
#endif
  complete(sight_.previous(), previousSeed);
  complete(sight_.current(), seed);
  const Belief& belief = sight_.current();
  work_.generate(grid, [&](int i) {
    return greater(greater(seed[i], hint_[i] * tuning_.attendHint),
                   belief.object[i] * belief.sure[i]);
  });
  sight_.attendTo(boxAbove(work_, tuning_.attendAbove));
}

}  // namespace govos
