#include "evidence/proof.h"

#include "image/sums.h"
#include "image/warp.h"

namespace govos {
namespace {

constexpr int kDetail = 2;    // The radius of what is finer than light, in nodes.
constexpr float kFrames = 3;  // That the running mean reaches back.

}  // namespace

/// Rain and snow are brighter than what lies behind them, so erosion takes them out.
/// Light is a factor that changes slowly from place to place, until it clips.
void Proof::findDetail(const Plane& luma) {
  filters_.erode(luma, detail_);
  specks_.generate(luma.size(), [&](int i) { return luma[i] - detail_[i]; });
  filters_.blur(detail_, kDetail, work_);
  constexpr float kDark = 80;  // Levels. Without it, noise in the shadows would count most.
  detail_.generate(luma.size(), [&](int i) {
    return (detail_[i] - work_[i]) / (work_[i] + kDark) * (128 + kDark) * ramp(work_[i], 250, 200);
  });
}

void Proof::start(const Snapshot& first) {
  findDetail(first.colour[0]);
  for (Plane* plane : {&gain_, &lasting_, &near_, &inner_}) plane->assign(first.grid(), 0);
  proved_.assign(first.grid(), 1);
  cameraMisled_ = false;
  frames_ = 0;
  // The filters see only one side at the border.
  constexpr int kRim = 3;
  const auto [width, height] = first.grid();
  for (int y = kRim; y < height - kRim; ++y) std::fill_n(&inner_(kRim, y), width - 2 * kRim, 1.0F);
}

void Proof::measureGain(const Link& backward, const Motion& behind, bool dark,
                        const Tuning& tuning) {
  const Size grid = detail_.size();
  warp(detailBefore_, behind.camera, byCamera_);
  warp(detailBefore_, backward.flow, byFlow_);
  byCamera_.generate(grid, [&](int i) { return std::abs(byCamera_[i] - detail_[i]); });
  work_.generate(grid, [&](int i) { return std::abs(detailBefore_[i] - detail_[i]); });
  // Noise alone favours a camera that moves, since that samples between the nodes.
  cameraMisled_ = sumOf(work_) < (dark ? 1.7F : 0.8F) * sumOf(byCamera_);
  if (cameraMisled_) std::swap(work_, byCamera_);
  const float residue = tuning.proofResidue;
  const float margin = tuning.proofMargin;
  proved_.generate(grid, [&](int i) {
    return backward.open[i] *
           (byCamera_[i] - margin * std::abs(byFlow_[i] - detail_[i]) - residue * specks_[i]);
  });
  filters_.blur(proved_, kDetail, proved_);
  // Luck evens out along a chain.
  frames_ = lesser(frames_ + 1, kFrames);
  backward.fetch(gain_, work_);
  gain_.generate(grid, [&, rate = 1 / frames_](int i) {
    const float latest = proved_[i];
    const float mean = mix(greater(work_[i], -1), latest, rate);
    return std::abs(mean) < 1e-6F ? 0 : mean;
  });
  proved_.generate(grid,
                   [&](int i) { return inner_[i] * greater(lesser(gain_[i], 2 * proved_[i]), 0); });
  filters_.blur(proved_, static_cast<int>(tuning.proofWindow * Tuning::scaleOf(grid)), proved_);
}

void Proof::extend(const Snapshot& current, const Link& backward, const Motion& behind,
                   const Plane& guide, const Visibility& visibility, const Tuning& tuning) {
  const Size grid = current.grid();
  std::swap(detail_, detailBefore_);
  std::swap(proved_, provedBefore_);
  findDetail(current.colour[0]);
  measureGain(backward, behind, visibility.dark(), tuning);
  const float least =
      lesser(tuning.proofUsual * filters_.quantile(proved_, 0.6F) + tuning.leastProof,
             tuning.mostProof) *
      kFrames / frames_ * (visibility.snowing() ? 3.0F : 1.0F);
  proved_.generate(grid, [&](int i) { return ramp(proved_[i], least, 1.5F * least); });

  // It takes two frames in a row, since a light is switched in one.
  work_.generate(grid, [&](int i) { return proved_[i] * provedBefore_[backward.target[i]]; });
  filters_.blur(work_, static_cast<int>(tuning.proofReach * Tuning::scaleOf(grid)), work_);
  const float keep = tuning.proofKeep;
  constexpr float kSome = 0.01F;
  backward.fetch(lasting_, byFlow_);
  lasting_.generate(grid, [&](int i) {
    return greater(ramp(work_[i], kSome, 3 * kSome), keep * byFlow_[i] - 0.01F);
  });
  // It speaks for all of an object, if it does for a part.
  const float whole = ramp(dot(lasting_, guide) / (sumOf(guide) + 1), 0.15F, 0.4F);
  near_.generate(grid, [&](int i) {
    return greater(lesser(2 * lasting_[i], 1), whole * ramp(guide[i], 0.1F, 0.5F));
  });
}

}  // namespace govos
