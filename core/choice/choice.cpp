#include "choice/choice.h"

#include <utility>

#include "choice/part_finder.h"
#include "image/sums.h"
#include "image/warp.h"

namespace govos {

bool Choice::wanted(const Observation& frame) {
  if (frame.pick != nullptr) pick_ = *frame.pick;
  return active();
}

void Choice::begin(const Observation& frame, const Plane& moving, ObjectMap& map, Plane& seed) {
  const bool compound = pick_.compound;
  if (compound)
    PartFinder().find({frame.current->colour, colours_.bins(), moving, appearance_, map}, pick_);
  hint_.assign(frame.grid(), 0);
  if (appearance_ != nullptr) {
    askAbout(pick_, *appearance_, map);
    hint_ = map.object;
  }
  finder_.find({pick_, frame.current->colour, colours_.bins(), moving, hint_}, seed);
  for (Pick::Part& part : pick_.parts) {
    if (!compound) part.found = part.kind == Selection::Mask ? part.cover : seed;
  }
  colours_.learn(seed);
  tiny_ = colours_.tiny();
  if (tiny_) template_.learn(frame.current->colour, seed);
  tokens_.forget();
  recalled_ = seed;
  affinity_.assign(frame.grid(), 1);
  leastAffinity_ = parameters_.leastAffinity;
  if (appearance_ == nullptr) return;
  map.object = seed;
  const KeyFrame* key = appearance_->newKeyFrame();
  if (key == nullptr) return;
  tokens_.learn(*key, seed);
  findAffinity(*key, seed, affinity_);
  // The user's mask or box may be of several things, and then it keeps them.
  if (pick_.kind == Selection::Point) return;
  leastAffinity_ = std::clamp(filters_.quantileWithin(affinity_, seed, 0.05F) - parameters_.slack,
                              0.0F, leastAffinity_);
}

/// Sets `past_` to where the lost object is, if it is back. The trunk's tokens tell it from a
/// stranger in its colours, so with the networks it is only looked for in key frames.
bool Choice::search() {
  colours_.likeness(alike_);
  if (tokens_.empty() || appearance_ == nullptr) return colours_.search(alike_, past_);
  past_.assign(alike_.size(), 0);
  const KeyFrame* key = appearance_->newKeyFrame();
  if (key == nullptr) return false;
  tokens_.compare(*key, similarity_);
  alike_.generate(alike_.size(),
                  [&](int i) { return similarity_[i] > 0 ? mix(alike_[i], 1, 0.5F) : 0; });
  const bool found = colours_.search(alike_, past_);
  if (found && dot(past_, similarity_) > parameters_.sameTokens * sumOf(past_)) return true;
  past_.assign(alike_.size(), 0);
  return false;
}

/// It does not grow into a neighbour, although it keeps what it has. And it gives up what looks
/// like the surroundings of its first frame, unless that moves.
void Choice::findOthers(const Plane& moving) {
  filters_.blur(affinity_, 1, own_);
  filters_.dilate(recalled_, alike_);
  filters_.blur(alike_, 2, alike_);
  // What lay around the guess at a point may be more of the object.
  if (pick_.kind == Selection::Point) alike_.assign(own_.size(), 1);
  own_.generate(own_.size(), [&](int i) {
    const float related = ramp(own_[i], leastAffinity_ / 2 - 1e-3F, leastAffinity_);
    const float familiar = ramp(alike_[i], TokenMemory::kUnknown / 2, TokenMemory::kUnknown);
    return greater(rising(past_[i], 0.75F), related) * greater(moving[i], familiar);
  });
}

/// Shown only its own last answer, the head would drift. So its mask also has what the colours and
/// the first tokens say.
void Choice::askHead(const Input& input, ObjectMap& map, Plane& seed) {
  const Size grid = seed.size();
  const Plane& near = colours_.near();
  const Plane& kinship = colours_.kinship();
  findOthers(input.movers.current);
  alike_.generate(grid, [&](int i) { return near[i] * kinship[i] * input.moved[i] * own_[i]; });
  hint_.generate(grid, [&, parameters = parameters_](int i) {
    return own_[i] * mix(mix(past_[i], seed[i], parameters.colourShare), near[i] * recalled_[i],
                         parameters.tokenShare);
  });
  map.object = past_;
  appearance_->ask({.motion = &alike_, .mask = &hint_}, map);
  // It counts as far as it sees this object at all.
  const float share = rising(dot(past_, map.object) / (sumOf(past_) + 1e-3F), 0.5F);
  seed.generate(grid, [&](int i) {
    return own_[i] * mix(seed[i], near[i] * map.object[i], share * map.seen(i));
  });
  colours_.dropUnchained(seed);
}

/// A new key frame's tokens say where the object is, and what is another. The flow carries that
/// until the next.
void Choice::recall(const Link* backward) {
  const KeyFrame* key = appearance_->newKeyFrame();
  if (key != nullptr && !tokens_.empty()) {
    tokens_.label(*key, recalled_);
    return findAffinity(*key, past_, affinity_);
  }
  if (backward == nullptr || recalled_.size() != past_.size()) {
    recalled_.assign(past_.size(), TokenMemory::kUnknown);
    return affinity_.assign(past_.size(), 1);
  }
  for (Plane* plane : {&recalled_, &affinity_}) {
    warp(*plane, backward->flow, hint_);
    std::swap(*plane, hint_);
  }
}

void Choice::observe(const Input& input, ObjectMap& map, Seeds& seeds) {
  const Observation& frame = input.frame;
  const Seeds& movers = input.movers;
  appearance_ = input.appearance;
  const Size grid = frame.grid();
  const Link* backward = frame.pair != nullptr ? &frame.pair->backward : nullptr;
  const bool second = std::exchange(begun_, frame.pick != nullptr) && backward != nullptr;
  std::swap(seeds.previous, seeds.current);
  if (backward == nullptr) {
    seeds.previous.assign(grid, 0);
  } else if (second && !tiny_) {
    // The picked frame was outlined without motion.
    finder_.find({pick_, frame.previous->colour, colours_.bins(), movers.previous, hint_},
                 seeds.previous);
    colours_.learn(seeds.previous);
  } else if (appearance_ == nullptr && !tiny_) {
    colours_.count(movers.previous, seeds.previous);
  }

  colours_.see(frame.current->colour);
  bool held = true;
  if (begun_) {
    begin(frame, movers.current, map, seeds.current);
  } else if (tiny_) {
    template_.follow(frame.current->colour, seeds.current);
    if (appearance_ != nullptr) map.object = seeds.current;
  } else {
    held = colours_.carry(second ? seeds.previous : input.labels, backward, movers.current,
                          frame.interval, past_) ||
           search();
    colours_.vote(past_, backward, movers.current, frame.interval);
    colours_.count(movers.current, seeds.current);
    if (appearance_ != nullptr) {
      recall(backward);
      askHead(input, map, seeds.current);
    }
  }
  if (appearance_ == nullptr) return;

  held_ = held && !boxAbove(seeds.current, 0.5F).empty();
  const KeyFrame* key = appearance_->newKeyFrame();
  if (key != nullptr && !begun_ && held_) tokens_.learn(*key, seeds.current);
}

}  // namespace govos
