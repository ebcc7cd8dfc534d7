#include "evidence/priors.h"

#include <cmath>

#include "image/sums.h"

namespace govos {
namespace {

float mismatchOf(const Plane& a, const Plane& b) {
  return 1 - overlapOf(a, b);
}

}  // namespace

float PriorTrack::soundnessOf(float mismatch) const {
  const float usual = watched_ > 0 ? usualMismatch_ : parameters_.firstMismatch;
  const float limit =
      lesser(parameters_.outlier * usual + parameters_.slack, parameters_.alwaysUnsound);
  return 1 - rising(mismatch, limit);
}

float PriorTrack::steadiness() const {
  return watched_ > 0 ? 1 - ramp(jitter_, parameters_.steady, parameters_.shaky) : 0;
}

/// The nodes that changed sides by more than a node's width, for each node of outline.
void PriorTrack::measureJitter(const Observation& frame) {
  const Link& backward = frame.pair->backward;
  const Plane& given = current_.given;
  const Size grid = given.size();
  work_.generate(grid, [&](int i) { return current_.carried[i] > 0.5F ? 1.0F : 0.0F; });
  filters_.blur(work_, 1, work_);
  float flipped = 0;
  float outline = 0;
  for (int i = 0; i < grid.area() - grid.width; ++i) {
    const bool inside = given[i] > 0.5F;
    flipped += (inside ? work_[i] < 0.05F : work_[i] > 0.95F) ? backward.open[i] : 0;
    outline += inside != (given[i + 1] > 0.5F) || inside != (given[i + grid.width] > 0.5F) ? 1 : 0;
  }
  if (outline == 0) return;
  const float rate = meanRate(watched_, frame.interval, parameters_.memory);
  jitter_ = mix(jitter_, lesser(flipped / outline, 1), rate);
  usualMismatch_ = mix(usualMismatch_, current_.mismatch, rate);
}

void PriorTrack::repair(Moment& moment, float carriedStrength) {
  const float share = carriedStrength > 0 ? moment.soundness : 1;
  moment.repaired.generate(moment.given.size(),
                           [&](int i) { return mix(moment.carried[i], moment.given[i], share); });
  moment.strength = mix(carriedStrength, 1, moment.soundness);
}

void PriorTrack::observe(const Plane* mask, const Observation& frame) {
  const Pair* pair = frame.pair;
  const Size grid = frame.grid();
  std::swap(current_, previous_);
  current_.present = mask != nullptr;
  current_.given.assign(grid, 0);
  if (mask != nullptr) current_.given = *mask;
  current_.carried.assign(grid, 0);
  if (pair == nullptr) {
    current_.soundness = mask != nullptr ? 1 : 0;
    return repair(current_, carriedStrength_ = 0);
  }

  if (mask != nullptr && previous_.soundness < 1) {
    pair->forward.fetch(*mask, work_);
    if (previous_.present) {
      previous_.soundness =
          greater(previous_.soundness, soundnessOf(mismatchOf(previous_.given, work_)));
    }
    if (carriedStrength_ > 0 && soundnessOf(mismatchOf(previous_.carried, work_) / 2) > 0) {
      previous_.carried.generate(grid,
                                 [&](int i) { return (previous_.carried[i] + work_[i]) / 2; });
    }
    repair(previous_, carriedStrength_);
  }

  pair->backward.fetch(previous_.repaired, current_.carried);
  carriedStrength_ = keptOver(frame.interval, parameters_.carriedFor) * previous_.strength;
  current_.mismatch = mismatchOf(current_.given, current_.carried);
  current_.soundness = mask != nullptr ? 1 : 0;
  // After a gap, the carried mask is the less reliable of the two.
  if (mask != nullptr && previous_.present) {
    current_.soundness =
        soundnessOf(current_.mismatch / (previous_.soundness < 0.5F ? 2.0F : 1.0F));
    if (current_.soundness > 0 && previous_.soundness > 0.5F) measureJitter(frame);
  }
  repair(current_, carriedStrength_);
}

float PriorStage::gradeBetween(std::array<float, 2> overlaps) const {
  return judged_ > 0 ? ramp(overlap_, overlaps[0], overlaps[1]) : parameters_.unjudged;
}

PriorWeights PriorStage::weights(bool previous) const {
  PriorWeights result{};
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    const PriorTrack& track = tracks_[k];
    result[k] = {(previous ? track.previous() : track.current()).soundness *
                     mix(authority(), 1, track.steadiness()),
                 track.steadiness()};
  }
  return result;
}

void PriorStage::agree(bool previous, Size grid, Consensus& consensus) const {
  consensus.mask.assign(grid, 0);
  consensus.strength = consensus.steadiness = 0;
  float total = 0;
  for (const PriorTrack& track : tracks_) {
    const PriorTrack::Moment& moment = previous ? track.previous() : track.current();
    const float weight = moment.strength * weightOf(track.steadiness());
    if (weight < 1e-3F) continue;
    total += weight;
    const float share = weight / total;
    consensus.mask.generate(
        grid, [&](int i) { return mix(consensus.mask[i], moment.repaired[i], share); });
    consensus.steadiness = mix(consensus.steadiness, track.steadiness(), share);
    consensus.strength = greater(consensus.strength, moment.strength);
  }
}

void PriorStage::follow(const Observation& frame) {
  if (tracks_.empty()) return;
  for (std::size_t k = 0; k < tracks_.size(); ++k) tracks_[k].observe(frame.priors[k], frame);
  previous_.strength = 0;
  if (frame.pair != nullptr) agree(true, frame.grid(), previous_);
  agree(false, frame.grid(), current_);
}

void PriorStage::pass(Size grid) {
  current_.mask.assign(grid, 0);
  std::fill(tracks_.begin(), tracks_.end(), PriorTrack());
}

void PriorStage::judge(const Observation& frame, const Plane& thing) {
  // A mask that is empty says nothing of how good the others are.
  if (sumOf(current_.mask) < 1) return;
  overlap_ = mix(overlap_, overlapOf(thing, current_.mask),
                 meanRate(judged_, frame.interval, parameters_.memory));
}

void PriorStage::steer(Plane& hint) const {
  const float share = current_.strength * greater(authority(), current_.steadiness);
  hint.generate(hint.size(), [&](int i) { return mix(hint[i], current_.mask[i], share); });
}

void PriorStage::mixInto(const Seeds& own, Seeds& mixed) const {
  const auto mixOne = [&](const Consensus& consensus, const Plane& seed, Plane& result) {
    const float share =
        consensus.strength * mix(parameters_.share * merit(), 1, consensus.steadiness);
    result = seed;
    if (share > 0)
      result.generate(seed.size(), [&](int i) { return mix(seed[i], consensus.mask[i], share); });
  };
  mixOne(previous_, own.previous, mixed.previous);
  mixOne(current_, own.current, mixed.current);
}

}  // namespace govos
