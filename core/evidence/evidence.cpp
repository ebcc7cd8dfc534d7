#include "evidence/evidence.h"

#include "evidence/head_outliner.h"
#include "image/sums.h"

namespace govos {

void Evidence::use(AppearanceStage* appearance, int priors) {
  // An outliner remembers who has moved, and so it stays if it can.
  if (!outliner_ || appearance != appearance_) {
    outliner_ = appearance != nullptr
                    ? std::unique_ptr<Outliner>(std::make_unique<HeadOutliner>(*appearance))
                    : std::make_unique<ColourOutliner>();
    motion_ = MotionStage(!outliner_->knowsThings());
  }
  appearance_ = appearance;
  priors_ = PriorStage(priors);
}

void Evidence::observe(const Observation& frame, const Plane& labels, const PlaneOf<int>& owners,
                       ThreadPool& pool) {
  constexpr float kColourful = 4;  // Levels of chroma.
  grey_ = ramp(meanChroma(frame.current->colour), kColourful, kColourful / 4);
  expect(frame, labels);
  findMovers(frame, pool);
  const Proposals proposals{frame,   labels,      owners,      motion_,
                            movers_, background_, moverSeeds_, grey_};
  if (choice_.wanted(frame)) {
    priors_.pass(frame.grid());
    outliner_->outlineChoice(proposals, choice_, seeds_);
  } else {
    priors_.follow(frame);
    priors_.mixInto(outliner_->outlineMovers(proposals, priors_), seeds_);
    if (frame.ignored != nullptr) leaveOutZones(frame);
  }
  judge(frame, labels);
}

void Evidence::leaveOut(const Observation& frame, const Plane& others) {
  seeds_.current.generate(frame.grid(), [&](int i) { return seeds_.current[i] * (1 - others[i]); });
  if (frame.pair == nullptr) return;
  const PlaneOf<int>& later = frame.pair->forward.target;
  seeds_.previous.generate(frame.grid(),
                           [&](int i) { return seeds_.previous[i] * (1 - others[later[i]]); });
}

StageResults Evidence::results() const {
  return {.motion = motion_,
          .movers = movers_,
          .background = background_,
          .seed = seeds_.current,
          .expected = expected_.labels,
          .moved = moverSeeds_.current,
          .slow = slowSeed_,
          .outlined = outliner_->answer(),
          .prior = priors_.present() ? &priors_.consensus() : nullptr,
          .appearance = appearance_};
}

std::vector<std::pair<const char*, const Plane*>> Evidence::planes() const {
  return {{"verified", &movers_.verified},    {"slow", &slowSeed_},
          {"motion", &movers_.seeds.current}, {"differs", &background_.differs},
          {"held", &background_.held},        {"hint", &outliner_->hint()},
          {"head", &outliner_->answer()},     {"seed", &seeds_.current}};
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
  if (!outliner_->knowsThings()) expected_.allowed = allowed_;
}

void Evidence::leaveOutZones(const Observation& frame) {
  const auto leaveOut = [&](const Plane& allowed, Plane& seed) {
    outliner_->leaveOut(allowed, seed);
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

/// Labels are sure where they are what the frame before led us to expect, and what the seed says.
void Evidence::judge(const Observation& frame, const Plane& labels) {
  constexpr Seconds kMemory = 0.08F;
  constexpr float kFullOverlap = 0.8F;
  if (frame.pair != nullptr && begun_) {
    const float overlap = overlapOf(labels, expectedBefore_) * overlapOf(labels, seeds_.previous);
    agreement_ =
        mix(lesser(overlap / kFullOverlap, 1), agreement_, keptOver(frame.interval, kMemory));
  } else {
    agreement_ = 1;
  }
  begun_ = frame.pair != nullptr;

  const float known = sumOf(background_.known) / static_cast<float>(frame.grid().area());
  trust_ = lesser((visibility_.poor() ? parameters_.poor : parameters_.scene) * known +
                      (outliner_->knowsThings() ? parameters_.head : 0) + parameters_.grey * grey_,
                  1);
  if (choice_.tiny()) trust_ = 1;
}

}  // namespace govos
