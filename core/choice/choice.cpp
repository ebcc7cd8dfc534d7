#include "choice/choice.h"

#include <utility>

#include "image/sums.h"

namespace govos {

bool Choice::wanted(const Observation& frame) {
  if (frame.pick != nullptr) pick_ = *frame.pick;
  return active();
}

void Choice::begin(const Observation& frame, const Plane& moving, ObjectMap& map, Plane& seed) {
  hint_.assign(frame.grid(), 0);
  if (appearance_ != nullptr) {
    Outliner::hintAt(pick_, past_);
    appearance_->ask(
        pick_.kind == Selection::Box ? Hints{.box = &pick_.cover} : Hints{.mask = &past_}, map);
    hint_ = map.object;
  }
  outliner_.find({pick_, frame.current->colour, colours_.bins(), moving, hint_}, seed);
  colours_.learn(seed);
  tiny_ = colours_.tiny();
  if (tiny_) template_.learn(frame.current->colour, seed);
  tokens_.forget();
  if (appearance_ == nullptr) return;
  map.object = seed;
  if (const ChainedKeyFrame* key = appearance_->newKeyFrame()) tokens_.learn(*key, seed);
}

/// Sets `past_` to where the lost object is, if it is back. The trunk's tokens tell it from a
/// stranger in its colours, so with the networks it is only looked for in key frames.
bool Choice::search() {
  colours_.likeness(alike_);
  if (tokens_.empty()) return colours_.search(alike_, past_);
  past_.assign(alike_.size(), 0);
  const ChainedKeyFrame* key = appearance_->newKeyFrame();
  if (key == nullptr) return false;
  tokens_.compare(*key, similarity_);
  alike_.generate(alike_.size(),
                  [&](int i) { return similarity_[i] > 0 ? mix(alike_[i], 1, 0.5F) : 0; });
  const bool found = colours_.search(alike_, past_);
  if (found && dot(past_, similarity_) > parameters_.sameTokens * sumOf(past_)) return true;
  past_.assign(alike_.size(), 0);
  return false;
}

/// Shown only its own last answer, the head would drift. So while the object moves, the head is
/// asked for what moves as it does.
void Choice::askHead(const Plane& moving, ObjectMap& map, Plane& seed) {
  const Size grid = seed.size();
  const Plane& near = colours_.near();
  const Plane& kinship = colours_.kinship();
  const float activity = colours_.activity();
  alike_.generate(grid, [&](int i) { return near[i] * kinship[i] * moving[i]; });
  hint_.generate(grid, [&](int i) {
    return greater(near[i] * mix(past_[i], seed[i], activity), activity * alike_[i]);
  });
  map.object = past_;
  appearance_->ask(activity > parameters_.leastActivity ? Hints{.motion = &hint_}
                                                        : Hints{.motion = &alike_, .mask = &hint_},
                   map);
  // It counts as far as it sees this object at all.
  const float share = rising(dot(past_, map.object) / (sumOf(past_) + 1e-3F), 0.5F);
  seed.generate(grid,
                [&](int i) { return mix(seed[i], near[i] * map.object[i], share * map.seen(i)); });
}

void Choice::observe(const Observation& frame, const Plane& labels, const Seeds& movers,
                     ObjectMap& map, Seeds& seeds) {
  const Size grid = frame.grid();
  const Link* backward = frame.pair != nullptr ? &frame.pair->backward : nullptr;
  const bool second = std::exchange(begun_, frame.pick != nullptr) && backward != nullptr;
  if (appearance_ != nullptr) appearance_->advance(frame, map);
  std::swap(seeds.previous, seeds.current);
  if (backward == nullptr) {
    seeds.previous.assign(grid, 0);
  } else if (second && !tiny_) {
    // The picked frame was outlined without motion.
    outliner_.find({pick_, frame.previous->colour, colours_.bins(), movers.previous, hint_},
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
    held = colours_.carry(second ? seeds.previous : labels, backward, movers.current,
                          frame.interval, past_) ||
           search();
    colours_.vote(past_, backward, movers.current);
    colours_.count(movers.current, seeds.current);
    if (appearance_ != nullptr) askHead(movers.current, map, seeds.current);
  }
  if (appearance_ == nullptr) return;

  const Rect whole{0, 0, grid.width, grid.height};
  Attention attention{.object = held ? boxAbove(seeds.current, 0.5F) : Rect()};
  if (attention.object.empty()) attention.motion = attention.strongest = whole;
  if (backward != nullptr) attention.follow(seeds.current, *backward);
  appearance_->attendTo(tiny_ ? Attention() : attention);
  const ChainedKeyFrame* key = appearance_->newKeyFrame();
  if (key != nullptr && !begun_ && !attention.object.empty()) tokens_.learn(*key, seeds.current);
}

}  // namespace govos
