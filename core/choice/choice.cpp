#include "choice/choice.h"

#include <utility>

#include "image/sums.h"
#include "image/warp.h"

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
  recalled_ = seed;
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

/// Shown only its own last answer, the head would drift. So its mask also has what the colours and
/// the first tokens say, and while the object moves, it is asked again for what moves as that does.
void Choice::askHead(const Input& input, ObjectMap& map, Plane& seed) {
  const Size grid = seed.size();
  const Plane& near = colours_.near();
  const Plane& kinship = colours_.kinship();
  alike_.generate(grid, [&](int i) { return near[i] * kinship[i] * input.moved[i]; });
  hint_.generate(grid, [&, parameters = parameters_](int i) {
    return mix(mix(past_[i], seed[i], parameters.colourShare), near[i] * recalled_[i],
               parameters.tokenShare);
  });
  map.object = past_;
  appearance_->ask({.motion = &alike_, .mask = &hint_}, map);
  answer_ = map.object;
  map.object = past_;
  appearance_->ask({.motion = &alike_}, map);
  map.object.generate(grid, [&, share = parameters_.motionShare * colours_.activity()](int i) {
    return mix(answer_[i], map.object[i], share);
  });
  // It counts as far as it sees this object at all.
  const float share = rising(dot(past_, map.object) / (sumOf(past_) + 1e-3F), 0.5F);
  seed.generate(grid, [&, activity = colours_.activity()](int i) {
    const float answer = mix(seed[i], near[i] * map.object[i], share * map.seen(i));
    return mix(answer, settledByMotion(answer, kinship[i] * input.movers.current[i]), activity);
  });
  colours_.dropUnchained(seed);
}

/// A new key frame's tokens say where the object is, and the flow carries that until the next.
void Choice::recall(const Link* backward) {
  if (const ChainedKeyFrame* key = appearance_->newKeyFrame(); key != nullptr && !tokens_.empty())
    return tokens_.label(*key, recalled_);
  if (backward == nullptr) return recalled_.assign(past_.size(), 0);
  warp(recalled_, backward->flow, hint_);
  std::swap(recalled_, hint_);
}

void Choice::observe(const Input& input, ObjectMap& map, Seeds& seeds) {
  const Observation& frame = input.frame;
  const Seeds& movers = input.movers;
  const Size grid = frame.grid();
  const Link* backward = frame.pair != nullptr ? &frame.pair->backward : nullptr;
  const bool second = std::exchange(begun_, frame.pick != nullptr) && backward != nullptr;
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

  const Rect whole{0, 0, grid.width, grid.height};
  Attention attention{.object = held ? boxAbove(seeds.current, 0.5F) : Rect()};
  if (attention.object.empty()) attention.motion = attention.strongest = whole;
  if (backward != nullptr) attention.follow(seeds.current, *backward);
  appearance_->attendTo(tiny_ ? Attention() : attention);
  const ChainedKeyFrame* key = appearance_->newKeyFrame();
  if (key != nullptr && !begun_ && !attention.object.empty()) tokens_.learn(*key, seeds.current);
}

}  // namespace govos
