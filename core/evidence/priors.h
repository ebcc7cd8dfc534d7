#pragma once

#include "frame/frame_labels.h"
#include "frame/observation.h"
#include "frame/seeds.h"
#include "image/filters.h"

namespace govos {

struct PriorParameters {
  float outlier = 2.5F;         ///< A mask is unsound at this many times the usual mismatch...
  float slack = 0.05F;          ///< ...plus this...
  float alwaysUnsound = 0.9F;   ///< ...and always at this.
  float firstMismatch = 0.25F;  ///< What is taken as usual until there is a measure.
  Seconds memory = 1.2F;        ///< Of those measures.
  Seconds carriedFor = 0.38F;   ///< A mask that stands in for a missing one fades in this time.
  float steady = 0.005F;        ///< The jitter up to which a prior is taken as it is...
  float shaky = 0.025F;         ///< ...and from which only its merit counts.
  /// The overlaps with the head's thing between which its merit rises from 0 to 1...
  std::array<float, 2> merit{0.45F, 0.7F};
  std::array<float, 2> authority{0.6F, 0.9F};  ///< ...and its authority.
  float unjudged = 0.4F;                       ///< Both of those, without the networks.
  /// Of the seed, that a shaky prior of full merit has. It is under a half, so the prior decides
  /// only where our own seed is in doubt.
  float share = 0.35F;
};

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
  void observe(const Plane* mask, const Observation& frame);

  [[nodiscard]] const Moment& current() const { return current_; }
  [[nodiscard]] const Moment& previous() const { return previous_; }
  /// 1 for masks as steady as ground truth, and 0 for ones that the graph should overrule.
  [[nodiscard]] float steadiness() const;

 private:
  [[nodiscard]] float soundnessOf(float mismatch) const;
  void measureJitter(const Observation& frame);
  static void repair(Moment& moment, float carriedStrength);

  PriorParameters parameters_;
  Moment current_;
  Moment previous_;
  Plane work_;
  Filters filters_;
  float carriedStrength_ = 0;
  // Running means over the sound frames.
  Seconds watched_ = 0;
  float usualMismatch_ = 0;
  float jitter_ = 0;
};

/// Mixes all priors into the seeds. A prior is judged by itself, and never by our own seed, which
/// may be what is wrong.
class PriorStage {
 public:
  explicit PriorStage(int count) : tracks_(count) {}

  /// Takes the next frame's masks.
  void follow(const Observation& frame);
  /// In place of that: the priors have no say in this frame.
  void pass(Size grid);

  [[nodiscard]] bool present() const { return current_.strength > 0; }
  /// The weighted mean of the current frame's priors.
  [[nodiscard]] const Plane& consensus() const { return current_.mask; }

  /// `thing` is what the head makes of the consensus alone. A good prior already is a whole thing.
  void judge(const Observation& frame, const Plane& thing);
  /// Moves the head's hint to the consensus, as far as that has authority.
  void steer(Plane& hint) const;
  void mixInto(const Seeds& own, Seeds& mixed) const;
  [[nodiscard]] PriorWeights weights(bool previous) const;

 private:
  struct Consensus {
    Plane mask;
    float strength = 0;
    float steadiness = 0;
  };

  void agree(bool previous, Size grid, Consensus& consensus) const;
  [[nodiscard]] float gradeBetween(std::array<float, 2> overlaps) const;
  /// 0..1: how far a shaky prior counts beside our own seed.
  [[nodiscard]] float merit() const { return gradeBetween(parameters_.merit); }
  /// 0..1: how far it also says which things are meant, and where their edges are.
  [[nodiscard]] float authority() const { return gradeBetween(parameters_.authority); }

  PriorParameters parameters_;
  std::vector<PriorTrack> tracks_;
  Consensus previous_;
  Consensus current_;
  float overlap_ = 0;   // A running mean...
  Seconds judged_ = 0;  // ...over this time.
};

}  // namespace govos
