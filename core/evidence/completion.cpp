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
  const float low = tuning_.hintLow;
  const float high = tuning_.hintHigh;
  hint_.generate(
      grid, [&](int i) { return ramp(greater((moving_[i] + seed[i]) / 2, moved_[i]), low, high); });
}

/// Where the networks explain none of the motion, the object is one that they cannot see.
void Completion::judge() {
  const Belief& belief = sight_.current();
  work_.generate(hint_.size(), [&](int i) { return ramp(hint_[i], 0.4F, 0.8F) * belief.sure[i]; });
  const float explained = dot(work_, belief.object) / (sumOf(work_) + 1e-3F);
  credit_ = ramp(explained, tuning_.leastExplained, tuning_.fullyExplained);
}

/// `work_` has what was settled before. A sitter's desk and monitor stir too, but far less.
void Completion::settle(const Plane& object) {
  const Size grid = object.size();
  settled_.generate(grid, [&](int i) { return object[i] + 0.2F; });
  stirs_.reserve(grid.area());
  stirs_.assign(regions_.find(settled_) + 1, {});
  float most = 1e-3F;
  for (int i = 0; i < grid.area(); ++i) {
    if (regions_[i] == 0) continue;
    Stir& stir = stirs_[regions_[i]];
    stir = {stir.motion + hint_[i] * hint_[i], stir.settled + work_[i], stir.nodes + 1};
    most = greater(most, stir.motion);
  }
  for (Stir& stir : stirs_) {
    stir.settled = ramp(stir.motion / most, tuning_.lesserStir, 2 * tuning_.lesserStir) *
                   greater(ramp(stir.settled / (stir.nodes + 1), 0.4F, 0.8F), rooted_);
  }
  settled_.generate(grid, [&](int i) { return stirs_[regions_[i]].settled; });
}

/// A mouth or a hand stays in its place, and stands for a whole person. What travels has all of
/// itself with it, and a still thing that it passes is not its body.
void Completion::findReach(const Link& backward, const VectorPlanes& drift, const Plane& scenery) {
  const Size grid = hint_.size();
  constexpr float kRate = 0.15F;
  constexpr float kJourney = 2;  // What has covered its own area so often is a visitor.
  for (int part = 0; part < 2; ++part) {
    backward.fetch(travel_[part], work_);
    travel_[part].generate(grid,
                           [&](int i) { return mix(work_[i], drift[part][i], kRate) + 1e-9F; });
  }
  work_.generate(grid, [&](int i) { return length(travel_, i); });
  begun_ = mix(begun_, 1, kRate);
  const float unit = 1 / (begun_ * Tuning::scaleOf(grid));
  const float travelling = ramp(unit * dot(moving_, work_) / (sumOf(moving_) + 1),
                                tuning_.travelling / 2, tuning_.travelling);
  // How far they have come shows in the track that they leave in the picture.
  track_.generate(
      grid, [&](int i) { return greater(hint_[i] > 0.5F ? 1.0F : 0.0F, track_[i] - 0.004F); });
  breadth_ = greater(sumOf(hint_), 0.996F * breadth_ + 1e-3F);
  const float journey = sumOf(track_) / (breadth_ + 1);
  rooted_ = (1 - travelling) * ramp(journey, kJourney, 0.7F * kJourney);
  const Plane& object = sight_.current().object;
  backward.fetch(wasSettled_, work_);
  settled_.assign(grid, 0);
  if (rooted_ > 0 || sumOf(work_) > 0) settle(object);
  // The head may miss a part for a few key frames, and the thing is still the same one then.
  wasSettled_.generate(grid, [&, fade = tuning_.settledFade](int i) {
    return greater(settled_[i], work_[i] - fade);
  });
  filters_.blur(hint_, static_cast<int>(tuning_.fillReach * Tuning::scaleOf(grid)), reach_);
  reach_.generate(grid, [&](int i) {
    return greater(settled_[i], ramp(reach_[i], 0.05F, 0.15F) * (1 - scenery[i]));
  });
}

void Completion::complete(const Belief& belief, Plane& seed) const {
  const float veto = tuning_.vetoShare * credit_;
  const float fill = tuning_.fillShare;
  const float boost = tuning_.thingBoost;
  const float spare = tuning_.thingSpare;
  seed.generate(seed.size(), [&](int i) {
    const float odds = 1 + boost * settled_[i] * belief.thing[i];
    const float object = belief.object[i] * odds / (1 + belief.object[i] * (odds - 1));
    const float wanted = greater(object, spare * seed[i] * belief.thing[i]);
    const float gap = (wanted - seed[i]) * belief.sure[i];
    return seed[i] + fill * reach_[i] * greater(gap, 0) + veto * lesser(gap, 0);
  });
  if (belief.fresh.area() == 0) return;
  const float share = tuning_.outlineShare;
  seed.generate(seed.size(),
                [&](int i) { return mix(seed[i], belief.corrected(i), share * belief.fresh[i]); });
}

void Completion::observe(const Observation& observation, const VectorPlanes& drift,
                         const Plane& scenery, Plane& previousSeed, Plane& seed) {
  const Size grid = seed.size();
  sight_.advance(observation);
  if (observation.pair == nullptr) {
    moving_ = moved_ = seed;
    credit_ = begun_ = breadth_ = 0;
    track_.assign(grid, 0);
    for (Plane& part : travel_) part.assign(grid, 0);
    wasSettled_.assign(grid, 0);
    return;
  }
  remember(observation.pair->backward, previousSeed, seed);
  if (sight_.hint(hint_, observation)) judge();
  findReach(observation.pair->backward, drift, scenery);
  complete(sight_.previous(), previousSeed);
  complete(sight_.current(), seed);
  const Belief& belief = sight_.current();
  work_.generate(
      grid, [&](int i) { return greater(seed[i], belief.object[i] * belief.sure[i] * reach_[i]); });
  sight_.attendTo(boxAbove(work_, 0.5F));
}

}  // namespace govos
