#include "evidence/choice.h"

#include <utility>

#include "image/sums.h"
#include "image/warp.h"

namespace govos {

bool Choice::wanted(const Observation& observation) {
  if (observation.pick != nullptr) pick_ = *observation.pick;
  return active();
}

void Choice::Ballot::count(const Tuning& tuning, Plane& seed) const {
  const float scale = 1 / (weight + motionWeight);
  seed.generate(seed.size(), [&](int i) {
    const float share = (votes[i] + motionWeight * kinship[i] * seed[i]) * scale;
    return near[i] * ramp(share, tuning.chosenLow, tuning.chosenHigh);
  });
}

void Choice::learn(const Plane& object) {
  area_ = sumOf(object);
  countColours(bins_, object, keptColours_);
  work_.generate(object.size(), [&](int i) { return 1 - object[i]; });
  countColours(bins_, work_, keptOthers_);
  colours_ = keptColours_;
  surroundings_ = keptOthers_;
  spread_ = 1;
}

void Choice::begin(const Observation& observation, Plane& seed) {
  seen_.assign(seed.size(), 0);
  if (sight_ != nullptr) {
    Outliner::hintAt(pick_, work_);
    sight_->hint(work_, observation);
    seen_ = sight_->current().object;
  }
  outliner_.find({pick_, observation.current->colour, bins_, seed, seen_}, past_);
  learn(past_);
  if (sight_ != nullptr) sight_->keep(past_);
  seed = past_;
}

bool Choice::isItself(const Plane& object, float least) {
  countColours(bins_, object, counted_);
  return greater(counted_.likeness(keptColours_), counted_.likeness(colours_)) > least;
}

/// Sets `past_` to the largest patch that looks as the object did, if it is like enough as a whole.
void Choice::search() {
  const Size grid = bins_.size();
  past_.generate(grid, [&](int i) { return leaning(keptColours_, keptOthers_, bins_[i]); });
  if (sight_ != nullptr) {
    const Belief& belief = sight_->current();
    past_.generate(grid,
                   [&](int i) { return mix(past_[i], belief.alike[i], 0.4F * belief.sure[i]); });
  }
  filters_.blur(past_, 1, past_);
  past_.generate(grid, [&](int i) { return past_[i] - 0.1F; });
  sizes_.assign(regions_.find(past_) + 1, 0);
  for (int i = 0; i < grid.area(); ++i) sizes_[regions_[i]] += regions_[i] != 0 ? 1 : 0;
  const auto largest =
      static_cast<int>(std::max_element(sizes_.begin(), sizes_.end()) - sizes_.begin());
  past_.generate(grid, [&](int i) { return regions_[i] == largest ? 1.0F : 0.0F; });
  if (sizes_[largest] <= 0.15F * area_ || !isItself(past_, tuning_.foundAgain))
    past_.assign(grid, 0);
}

/// No chain leads to a part that comes out from behind something. It lies where the whole object
/// would be, moves as that does, and has its colours.
void Choice::regain(const Link& backward, const Plane& moving) {
  const Size grid = past_.size();
  for (int part = 0; part < 2; ++part) rigid_[part].assign(grid, flow_[part]);
  warp(extent_, rigid_, work_);
  const float fade = tuning_.chosenFade;
  extent_.generate(grid, [&](int i) { return greater(past_[i], work_[i] - fade); });
  const float narrow = spread_ + 0.5F;
  work_.generate(grid, [&](int i) {
    return ramp(extent_[i], 0.1F, 0.3F) * ramp(moving[i], 0.3F, 0.6F) *
           ramp(strayOf(backward, i), 2 * narrow, narrow) *
           ramp(leaning(keptColours_, keptOthers_, bins_[i]), 0.3F, 0.6F);
  });
  past_.generate(grid, [&](int i) { return greater(past_[i], work_[i]); });
}

/// Motion counts as far as the object moves, and where it is like the object's. What moves another
/// way, in other colours, is another object. `leaning_` has the colours' say.
void Choice::weighMotion(const Link& backward, const Plane& moving) {
  const Size grid = past_.size();
  ballot_.motionWeight =
      tuning_.chosenMotion * ramp(dot(past_, moving) / (sumOf(past_) + 1e-3F), 0.1F, 0.6F);
  Plane& own = ballot_.kinship;
  own.generate(grid, [&](int i) { return past_[i] * leaning_[i]; });
  const float mass = sumOf(own) + 1e-3F;
  // While it is mostly hidden, it goes on as it did.
  const float seen = ramp(mass / (area_ + 1), 0.1F, 0.4F);
  for (int part = 0; part < 2; ++part)
    flow_[part] = mix(flow_[part], dot(own, backward.flow[part]) / mass, seen);
  work_.generate(grid, [&](int i) { return strayOf(backward, i); });
  spread_ = mix(spread_, dot(own, work_) / mass, 0.3F * seen * seen);
  const float wide = 5 * spread_ + 0.3F;
  const float narrow = spread_ + 0.5F;
  ballot_.kinship.generate(
      grid, [&](int i) { return greater(past_[i], ramp(work_[i], 2 * wide, wide)); });
  work_.generate(grid, [&](int i) {
    return ramp(work_[i], narrow, 2 * narrow) * ramp(leaning_[i], 0.2F, 0.05F);
  });
  filters_.blur(work_, 1, work_);
  ballot_.near.generate(grid, [&](int i) { return ballot_.near[i] * ramp(work_[i], 0.9F, 0.5F); });
}

void Choice::vote(const Observation& observation, const Plane& moving) {
  const Size grid = past_.size();
  Ballot& ballot = ballot_;
  filters_.blur(past_, static_cast<int>(tuning_.chosenReach * Tuning::scaleOf(grid)), ballot.near);
  ballot.near.generate(grid, [&](int i) { return lesser(ballot.near[i] * 30, 1); });
  work_.generate(grid, [&](int i) { return ballot.near[i] * (1 - past_[i]); });
  countColours(bins_, work_, counted_);
  surroundings_.approach(counted_, 0.3F);
  counted_ = colours_;
  counted_.approach(keptColours_, 0.5F);
  leaning_.generate(grid, [&](int i) { return leaning(counted_, surroundings_, bins_[i]); });
  ballot.votes.generate(grid, [&](int i) {
    return tuning_.chosenPast * past_[i] + tuning_.chosenColour * leaning_[i];
  });
  ballot.weight = tuning_.chosenPast + tuning_.chosenColour;
  ballot.kinship = past_;
  ballot.motionWeight = 0;
  if (observation.pair != nullptr) weighMotion(observation.pair->backward, moving);
  if (sight_ == nullptr) return;

  // Shown only their own last result, the networks would drift.
  const float stirring = 0.8F * ballot.motionWeight / tuning_.chosenMotion;
  work_.generate(grid, [&](int i) {
    return ballot.near[i] * greater((1 - stirring) * past_[i], moving[i] * ballot.kinship[i]);
  });
  sight_->hint(work_, observation);
  // The networks count as far as they see this object at all.
  const Belief& belief = sight_->current();
  const Plane& object = sight_->object();
  const float mass = sumOf(past_) + 1e-3F;
  const float seen = tuning_.chosenSeen * ramp(dot(past_, object) / mass, 0.3F, 0.7F);
  const float alike = tuning_.chosenAlike * ramp(dot(past_, belief.alike) / mass, 0.2F, 0.5F);
  ballot.votes.generate(grid, [&](int i) {
    return ballot.votes[i] + seen * mix(past_[i], object[i], belief.sure[i]) +
           alike * mix(past_[i], belief.alike[i], belief.sure[i]);
  });
  ballot.weight += seen + alike;
}

void Choice::observe(const Observation& observation, const Plane& draft, Plane& previousSeed,
                     Plane& seed) {
  const Size grid = seed.size();
  const bool linked = observation.pair != nullptr;
  if (sight_ != nullptr) sight_->advance(observation);
  const bool revising = std::exchange(drafted_, observation.pick != nullptr) && linked;
  if (revising) {
    outliner_.find({pick_, observation.previous->colour, bins_, previousSeed, seen_}, past_);
    learn(previousSeed = past_);
  } else if (linked) {
    ballot_.count(tuning_, previousSeed);
  }
  bins_.generate(grid, [&](int i) { return Histogram::binOf(observation.current->colour, i); });
  if (!linked) extent_.assign(grid, 0);
  if (drafted_) return begin(observation, seed);

  past_.assign(grid, 0);
  if (linked) {
    const Link& backward = observation.pair->backward;
    work_.generate(grid,
                   [&](int i) { return revising ? previousSeed[i] : ramp(draft[i], 0.1F, 0.9F); });
    warp(work_, backward.flow, past_);
    past_.generate(grid, [&](int i) { return past_[i] * mix(0.9F, 1, backward.open[i]); });
    regain(backward, seed);
  }
  const float mass = sumOf(past_);
  const bool held = mass > 0.03F * area_ && isItself(past_, tuning_.stillItself);
  if (held && mass > 0.5F * area_) {
    colours_.approach(counted_, 0.1F);
    area_ = mix(area_, mass, 0.1F);
  }
  if (!held) search();
  vote(observation, seed);
  ballot_.count(tuning_, seed);
  if (sight_ != nullptr)
    sight_->attendTo(held ? boxAbove(past_, 0.5F) : Rect{0, 0, grid.width, grid.height});
}

}  // namespace govos
