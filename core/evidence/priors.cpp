#include "evidence/priors.h"

#include <cmath>

#include "image/sums.h"

namespace govos {
namespace {

constexpr int kMemory = 30;             // Frames that the running means reach back.
constexpr float kFade = 0.9F;           // What a carried mask keeps of its strength in each frame.
constexpr float kAlwaysUnsound = 0.9F;  // A mismatch that no steady stream has.

float mismatchOf(const Plane& a, const Plane& b) {
  float both = 0.5F;
  float either = 0.5F;
#pragma omp simd reduction(+ : both, either)
  for (int i = 0; i < a.area(); ++i) {
    both += lesser(a[i], b[i]);
    either += greater(a[i], b[i]);
  }
  return 1 - both / either;
}

}  // namespace

float PriorTrack::soundnessOf(float mismatch, const Tuning& tuning) const {
  const float usual = frames_ > 0 ? usualMismatch_ : 0.25F;
  const float limit = lesser(tuning.priorOutlier * usual + tuning.priorSlack, kAlwaysUnsound);
  return 1 - ramp(mismatch, 0.8F * limit, limit);
}

float PriorTrack::steadiness(const Tuning& tuning) const {
  return frames_ > 0 ? 1 - ramp(jitter_, tuning.priorSteady, tuning.priorShaky) : 0;
}

/// The nodes that changed sides by more than a node's width, for each node of outline.
void PriorTrack::measureJitter(const Link& backward) {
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
  frames_ = std::min(frames_ + 1, kMemory);
  jitter_ = mix(jitter_, lesser(flipped / outline, 1), 1 / static_cast<float>(frames_));
  usualMismatch_ = mix(usualMismatch_, current_.mismatch, 1 / static_cast<float>(frames_));
}

void PriorTrack::repair(Moment& moment, float carriedStrength) {
  const float share = carriedStrength > 0 ? moment.soundness : 1;
  moment.repaired.generate(moment.given.size(),
                           [&](int i) { return mix(moment.carried[i], moment.given[i], share); });
  moment.strength = mix(carriedStrength, 1, moment.soundness);
}

void PriorTrack::observe(const Plane* mask, const Pair* pair, Size grid, const Tuning& tuning) {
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
          greater(previous_.soundness, soundnessOf(mismatchOf(previous_.given, work_), tuning));
    }
    if (carriedStrength_ > 0 && soundnessOf(mismatchOf(previous_.carried, work_) / 2, tuning) > 0) {
      previous_.carried.generate(grid,
                                 [&](int i) { return (previous_.carried[i] + work_[i]) / 2; });
    }
    repair(previous_, carriedStrength_);
  }

  pair->backward.fetch(previous_.repaired, current_.carried);
  carriedStrength_ = kFade * previous_.strength;
  current_.mismatch = mismatchOf(current_.given, current_.carried);
  current_.soundness = mask != nullptr ? 1 : 0;
  // After a gap, the carried mask is the less reliable of the two.
  if (mask != nullptr && previous_.present) {
    current_.soundness =
        soundnessOf(current_.mismatch / (previous_.soundness < 0.5F ? 2.0F : 1.0F), tuning);
    if (current_.soundness > 0 && previous_.soundness > 0.5F) measureJitter(pair->backward);
  }
  repair(current_, carriedStrength_);
}

PriorWeights PriorMix::weights(bool previous, const Tuning& tuning) const {
  PriorWeights result{};
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    const PriorTrack& track = tracks_[k];
    result[k] = {(previous ? track.previous() : track.current()).soundness *
                     mix(accord_, 1, track.steadiness(tuning)),
                 track.steadiness(tuning)};
  }
  return result;
}

void PriorMix::mixInto(bool previous, const Tuning& tuning, Plane& seed) {
  const Size grid = seed.size();
  consensus_.assign(grid, 0);
  float total = 0;
  float strength = 0;
  float steadiness = 0;
  for (const PriorTrack& track : tracks_) {
    const PriorTrack::Moment& moment = previous ? track.previous() : track.current();
    const float weight = moment.strength * sayOf(track.steadiness(tuning));
    if (weight < 1e-3F) continue;
    total += weight;
    const float share = weight / total;
    consensus_.generate(grid, [&](int i) { return mix(consensus_[i], moment.repaired[i], share); });
    steadiness = mix(steadiness, track.steadiness(tuning), share);
    strength = greater(strength, moment.strength);
  }
  if (total == 0) return;

  // A shaky prior counts as far as it agrees with our own evidence, if we have any.
  if (!previous) {
    float both = 0;
    float either = 1e-3F;
    for (int i = 0; i < grid.area(); ++i) {
      both += seed[i] > 0.5F && consensus_[i] > 0.5F ? 1 : 0;
      either += seed[i] > 0.5F || consensus_[i] > 0.5F ? 1 : 0;
    }
    const float ours = ramp(sumOf(seed) / (sumOf(consensus_) + 1), 0.02F, 0.1F);
    accord_ = mix(1, ramp(both / either, tuning.priorLeastAccord, tuning.priorFullAccord), ours);
  }
  strength *= mix(accord_, 1, steadiness);
  filters_.blur(consensus_, static_cast<int>(tuning.priorReach * Tuning::scaleOf(grid)), near_);
  const float far = mix(1, tuning.priorFar, strength * ramp(sumOf(consensus_), 0, 10));
  const float inside = strength * mix(tuning.priorInside, 1, steadiness);
  const float outside = strength * mix(tuning.priorOutside, 1, steadiness);
  seed.generate(grid, [&](int i) {
    const float own = seed[i] * mix(far, 1, lesser(8 * near_[i], 1));
    return mix(own, consensus_[i], mix(outside, inside, consensus_[i]));
  });
}

void PriorMix::pass(Size grid) {
  consensus_.assign(grid, 0);
  std::fill(tracks_.begin(), tracks_.end(), PriorTrack());
}

void PriorMix::observe(const Observation& observation, const Tuning& tuning, Plane& previousSeed,
                       Plane& seed) {
  if (tracks_.empty()) return;
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    tracks_[k].observe(observation.priors[k], observation.pair, seed.size(), tuning);
  }
  if (observation.pair != nullptr) mixInto(true, tuning, previousSeed);
  mixInto(false, tuning, seed);
}

}  // namespace govos
