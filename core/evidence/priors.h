#pragma once

#include "frame/observation.h"
#include "frame/verdict.h"
#include "image/filters.h"

namespace govos {

/// Follows one stream of another method's masks, and judges it by how well it keeps to the flow:
/// a mask that neither neighbour bears out is replaced, and a stream whose outline jitters gets
/// less say than one that moves with the pixels.
class PriorTrack {
 public:
  struct Moment {
    Plane given;
    Plane carried;   ///< The previous frame's `repaired`, moved along the flow.
    Plane repaired;  ///< `given` as far as it is sound, and otherwise what its neighbours say.
    bool present = false;
    float soundness = 0;  ///< 0..1.
    float strength = 0;   ///< Of `repaired`: 1 at a sound mask, and fading without one.
    float mismatch = 0;   ///< With the previous frame's: 1 - IoU.
  };

  /// Takes the next frame's mask, or null. It also revises its view of the previous frame.
  void observe(const Plane* mask, const Pair* pair, Size grid, const Tuning& tuning);

  [[nodiscard]] const Moment& current() const { return current_; }
  [[nodiscard]] const Moment& previous() const { return previous_; }
  /// 1 for masks as steady as ground truth, and 0 for ones that the graph should overrule.
  [[nodiscard]] float steadiness(const Tuning& tuning) const;

 private:
  [[nodiscard]] float soundnessOf(float mismatch, const Tuning& tuning) const;
  void measureJitter(const Link& backward);
  static void repair(Moment& moment, float carriedStrength);

  Moment current_;
  Moment previous_;
  Plane work_;
  Filters filters_;
  float carriedStrength_ = 0;
  // Running means over the sound frames.
  int frames_ = 0;
  float usualMismatch_ = 0;
  float jitter_ = 0;
};

/// Mixes all priors into the seeds.
class PriorMix {
 public:
  explicit PriorMix(int count) : tracks_(count) {}

  void observe(const Observation& observation, const Tuning& tuning, Plane& previousSeed,
               Plane& seed);

  /// In place of that: the priors have no say in this frame.
  void pass(Size grid);

  /// The weighted mean of the current frame's priors.
  [[nodiscard]] const Plane& consensus() const { return consensus_; }
  [[nodiscard]] PriorWeights weights(bool previous, const Tuning& tuning) const;

 private:
  void mixInto(bool previous, const Tuning& tuning, Plane& seed);

  std::vector<PriorTrack> tracks_;
  Plane consensus_;
  Plane near_;
  float accord_ = 1;  // 0..1: they agree with the seed.
  Filters filters_;
};

}  // namespace govos
