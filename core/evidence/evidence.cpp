#include "evidence/evidence.h"

#include "image/rects.h"
#include "image/sums.h"
#include "image/warp.h"

namespace govos {

void Evidence::observe(const Observation& frame, const Plane& labels, ThreadPool& pool) {
  expect(frame, labels);
  findMovers(frame, pool);
  const bool chosen = choice_.wanted(frame);
  if (appearance_ != nullptr) findHint(frame);
  if (chosen) {
    priors_.pass(frame.grid());
    choice_.observe({frame, labels, moverSeeds_, hint_}, map_, seeds_);
  } else {
    priors_.follow(frame);
    if (appearance_ != nullptr) findThings(frame);
    priors_.mixInto(appearance_ != nullptr ? things_ : moverSeeds_, seeds_);
    if (frame.ignored != nullptr) leaveOutZones(frame);
  }
  judge(frame, labels);
}

void Evidence::sample(const Observation& frame, FrameEvidence& evidence, FrameEvidence* opening) {
  sampler_.sample({.frame = frame,
                   .motion = motion_,
                   .movers = movers_,
                   .background = background_,
                   .moved = moverSeeds_.current,
                   .seed = seeds_.current,
                   .expected = expected_.labels,
                   .outlined = appearance_ != nullptr ? map_.object : moverSeeds_.current,
                   .prior = priors_.present() ? &priors_.consensus() : nullptr,
                   .appearance = appearance_},
                  evidence, opening);
}

std::vector<std::pair<const char*, const Plane*>> Evidence::planes() const {
  return {{"verified", &movers_.verified},
          {"slow", &slowSeed_},
          {"motion", &movers_.seeds.current},
          {"differs", &background_.differs},
          {"held", &background_.held},
          {"hint", &hint_},
          {"head", &map_.object},
          {"seed", &seeds_.current}};
}

/// An object that has come into an ignored zone goes on there.
void Evidence::expect(const Observation& frame, const Plane& labels) {
  const Size grid = frame.grid();
  std::swap(expected_.labels, expectedBefore_);
  expected_.previous = &labels;
  expected_.fixedCamera = background_.fixed;
  frame.pair != nullptr ? frame.pair->backward.fetch(labels, expected_.labels)
                        : expected_.labels.assign(grid, 0);
  std::swap(allowed_, allowedBefore_);
  expected_.allowed.assign(grid, 1);
  if (frame.ignored == nullptr) return allowed_.assign(grid, 1);
  allowed_.generate(grid, [&](int i) {
    return greater(1 - (*frame.ignored)[i], rising(expected_.labels[i], 0.5F));
  });
  if (appearance_ == nullptr) expected_.allowed = allowed_;
}

void Evidence::leaveOutZones(const Observation& frame) {
  const auto leaveOut = [&](const Plane& allowed, Plane& seed) {
    if (appearance_ != nullptr) zones_.filter(allowed, hint_, seed);
    seed.generate(frame.grid(), [&](int i) { return seed[i] * allowed[i]; });
  };
  leaveOut(allowed_, seeds_.current);
  if (frame.pair != nullptr) leaveOut(allowedBefore_, seeds_.previous);
}

/// Motion, slow motion and the background model.
void Evidence::findMovers(const Observation& frame, ThreadPool& pool) {
  const Size grid = frame.grid();
  visibility_ = visibilityMeter_.measure(frame);
  motion_.observe(frame, expected_, visibility_, pool, movers_);

  Seeds& seeds = movers_.seeds;
  // What moves so slowly hardly differs from the scene, so that has no say against it. Near
  // faster motion, the older frame misleads.
  const auto addSlow = [&](Plane& seed) {
    seed.generate(
        grid, [&](int i) { return greater(seed[i], slowSeed_[i] * (1 - movers_.verified[i])); });
  };
  moverSeeds_.previous = seeds.previous;
  if (frame.pair != nullptr) {
    correctByBackground(seeds.previous, background_, visibility_, moverSeeds_.previous);
    addSlow(moverSeeds_.previous);
  }
  slowMotion_.observe(frame, expected_, movers_, visibility_, pool, slowSeed_);
  addSlow(seeds.current);

  backgroundModel_.observe(
      {frame, visibilityMeter_.clear(*frame.current, cleared_[0]),
       frame.previous != nullptr ? &visibilityMeter_.clear(*frame.previous, cleared_[1]) : nullptr,
       expected_.labels, movers_, visibility_},
      background_);
  correctByBackground(seeds.current, background_, visibility_, moverSeeds_.current);
  addSlow(moverSeeds_.current);
}

/// Brings the networks' last answer to this frame, and remembers what has moved.
void Evidence::findHint(const Observation& frame) {
  const Size grid = frame.grid();
  if (frame.picture != nullptr && !choice_.active()) {
    // The frame's view is still to be read, and can show what has moved in this very frame.
    work_.generate(grid,
                   [&](int i) { return greater(moverSeeds_.current[i], background_.changes[i]); });
    appearance_->attendAlsoTo(boxAbove(work_, 0.5F));
  }
  seenBefore_.generate(frame.pair != nullptr ? grid : Size(), [&](int i) { return map_.seen(i); });
  appearance_->advance(frame, map_);
  faint_ = faintMotion_.observe(frame, motion_.behind(), movers_.verified, background_.fixed,
                                *appearance_, moverSeeds_);
  memory_.extend(frame, moverSeeds_, map_.object, background_, hint_);
  hint_.generate(grid, [&](int i) { return greater(hint_[i], background_.changes[i]); });
}

/// The head and the fusion.
void Evidence::findThings(const Observation& frame) {
  const Size grid = frame.grid();
  if (priors_.present()) {
    priorMap_ = map_;
    if (appearance_->ask({.motion = &priors_.consensus()}, priorMap_))
      priors_.judge(frame, priorMap_.object);
    priors_.steer(hint_);
  }
  appearance_->ask({.motion = &hint_}, map_);

  std::swap(things_.previous, things_.current);
  Attention attention;
  fusion_.fuse(moverSeeds_.current, background_, map_, things_.current, attention);
  if (frame.pair == nullptr) {
    things_.previous.assign(grid, 0);
  } else {
    // Where the head had not seen the previous frame, this one speaks for it, or else its motion.
    const Link& forward = frame.pair->forward;
    warp(things_.current, forward.flow, work_);
    things_.previous.generate(grid, [&](int i) {
      const float later = mix(moverSeeds_.previous[i], work_[i], map_.seen(forward.target[i]));
      return mix(later, things_.previous[i], seenBefore_[i]);
    });
    attention.follow(things_.current, frame.pair->backward);
  }
  if (priors_.present())
    attention.motion = unionOf(attention.motion, boxAbove(priors_.consensus(), 0.5F));
  if (attention.motion.empty() && attention.object.empty()) attention.motion = faint_;
  if (attention.strongest.empty()) attention.strongest = attention.motion;
  appearance_->attendTo(attention);
}

/// Labels are sure where they are what the frame before led us to expect, and what the seed says.
void Evidence::judge(const Observation& frame, const Plane& labels) {
  constexpr Seconds kMemory = 0.08F;
  constexpr float kFullOverlap = 0.8F;
  constexpr float kColourful = 4;  // Levels of chroma.
  if (frame.pair != nullptr && begun_) {
    const float overlap = overlapOf(labels, expectedBefore_) * overlapOf(labels, seeds_.previous);
    agreement_ =
        mix(lesser(overlap / kFullOverlap, 1), agreement_, keptOver(frame.interval, kMemory));
  } else {
    agreement_ = 1;
  }
  begun_ = frame.pair != nullptr;

  const float known = sumOf(background_.known) / static_cast<float>(frame.grid().area());
  const float grey = ramp(meanChroma(frame.current->colour), kColourful, kColourful / 4);
  trust_ = lesser((visibility_.poor() ? parameters_.poor : parameters_.scene) * known +
                      (appearance_ != nullptr ? parameters_.head : 0) + parameters_.grey * grey,
                  1);
  if (choice_.tiny()) trust_ = 1;
}

}  // namespace govos
