#include "motion/verifier.h"

#include "image/sums.h"
#include "image/warp.h"

namespace govos {
namespace {

constexpr int kDetail = 2;  // The radius of what is finer than light, in nodes.

}  // namespace

/// Rain and snow are brighter than what lies behind them, so erosion takes them out.
/// Light is a factor that changes slowly from place to place, until it clips.
void MotionVerifier::findDetail(const Plane& luma) {
  filters_.erode(luma, detail_);
  specks_.generate(luma.size(), [&](int i) { return luma[i] - detail_[i]; });
  filters_.blur(detail_, kDetail, work_);
  constexpr float kDark = 80;       // Levels. Without it, noise in the shadows would count most.
  constexpr float kClipping = 200;  // Levels, from which detail is being lost to white.
  detail_.generate(luma.size(), [&](int i) {
    return (detail_[i] - work_[i]) / (work_[i] + kDark) * (kColourMiddle + kDark) *
           ramp(work_[i], 255, kClipping);
  });
}

void MotionVerifier::start(const Snapshot& first) {
  findDetail(first.colour[0]);
  for (Plane* plane : {&gain_, &lasting_, &inner_, &nearly_}) plane->assign(first.grid(), 0);
  passed_.assign(first.grid(), 1);
  cameraMisled_ = false;
  elapsed_ = 0;
  // The filters see only one side at the border, where old tapes have a dark line too.
  constexpr int kRim = 3;
  const auto [width, height] = first.grid();
  for (int y = kRim; y < height - kRim; ++y) std::fill_n(&inner_(kRim, y), width - 2 * kRim, 1.0F);
}

/// Adds to `passed_` what the flow gains on the chroma, which shows a mover as bright as its
/// ground.
void MotionVerifier::addChromaGain(const Observation& frame, const Motion& behind) {
  const Link& backward = frame.pair->backward;
  for (int c = 1; c < 3; ++c) {
    const Plane& before = frame.previous->colour[c];
    const Plane& now = frame.current->colour[c];
    cameraMisled_ ? void(byCamera_ = before) : warp(before, behind.camera, byCamera_);
    warp(before, backward.flow, byFlow_);
    passed_.generate(now.size(), [&, parameters = parameters_](int i) {
      const float gain =
          std::abs(byCamera_[i] - now[i]) - parameters.margin * std::abs(byFlow_[i] - now[i]);
      return passed_[i] + inner_[i] * backward.open[i] * parameters.chroma * gain;
    });
  }
}

void MotionVerifier::measureGain(const Observation& frame, const Motion& behind, bool dark,
                                 float rate) {
  const Link& backward = frame.pair->backward;
  const Size grid = detail_.size();
  warp(detailBefore_, behind.camera, byCamera_);
  warp(detailBefore_, backward.flow, byFlow_);
  byCamera_.generate(grid, [&](int i) { return std::abs(byCamera_[i] - detail_[i]); });
  work_.generate(grid, [&](int i) { return std::abs(detailBefore_[i] - detail_[i]); });
  cameraMisled_ =
      sumOf(work_) <
      (dark ? parameters_.restingErrorAtNight : parameters_.restingError) * sumOf(byCamera_);
  if (cameraMisled_) std::swap(work_, byCamera_);
  const float way = cameraMisled_ ? 0 : lesser(behind.deformation, parameters_.mostDeformation);
  const float residue = parameters_.residue + parameters_.deformedResidue * way;
  const float margin = parameters_.margin;
  passed_.generate(grid, [&](int i) {
    return inner_[i] * backward.open[i] *
           (byCamera_[i] - margin * std::abs(byFlow_[i] - detail_[i]) - residue * specks_[i]);
  });
  addChromaGain(frame, behind);
  filters_.blur(passed_, kDetail, passed_);
  // Luck evens out along a chain.
  backward.fetch(gain_, work_);
  gain_.generate(grid, [&](int i) {
    const float latest = passed_[i];
    return flushed(mix(greater(work_[i], -1), latest, rate));
  });
  passed_.generate(grid,
                   [&](int i) { return inner_[i] * greater(lesser(gain_[i], 2 * passed_[i]), 0); });
  filters_.blur(passed_, radiusOn(grid, parameters_.window), passed_);
}

void MotionVerifier::extend(const Observation& frame, const Motion& behind, const Plane& guide,
                            Visibility visibility, Plane& verified) {
  const Size grid = frame.grid();
  const Link& backward = frame.pair->backward;
  std::swap(detail_, detailBefore_);
  std::swap(passed_, passedBefore_);
  findDetail(frame.current->colour[0]);
  const Seconds span = parameters_.gainSpan.at(frame.interval);
  measureGain(frame, behind, visibility.dark, meanRate(elapsed_, frame.interval, span));
  // A mean that has only begun must gain more.
  const float doubt = lesser(span / elapsed_, parameters_.gainSpan.leastFrames);
  const float least =
      lesser(parameters_.usualTimes * filters_.quantile(passed_, MeterParameters().noiseQuantile) +
                 parameters_.leastGain,
             parameters_.mostGain) *
      doubt * (visibility.snowing ? parameters_.snowTimes : 1);
  nearly_.generate(grid, [&](int i) { return passed_[i] / least; });
  passed_.generate(grid, [&](int i) { return ramp(passed_[i], least, 1.5F * least); });

  // It takes two frames in a row, since a light is switched in one.
  work_.generate(grid, [&](int i) { return passed_[i] * passedBefore_[backward.target[i]]; });
  filters_.blur(work_, radiusOn(grid, parameters_.reach), work_);
  const float keep = keptOver(frame.interval, parameters_.memory);
  constexpr float kSome = 0.01F;  // Of the nodes within reach.
  backward.fetch(lasting_, byFlow_);
  lasting_.generate(grid, [&](int i) {
    return greater(ramp(work_[i], kSome, 3 * kSome), keep * byFlow_[i] - kSome);
  });
  // It speaks for all of an object, if it does for a part.
  constexpr float kPart = 0.4F;
  const float whole = ramp(dot(lasting_, guide) / (sumOf(guide) + 1), kPart / 3, kPart);
  verified.generate(grid, [&](int i) {
    return greater(lesser(2 * lasting_[i], 1), whole * lesser(2 * guide[i], 1));
  });
}

}  // namespace govos
