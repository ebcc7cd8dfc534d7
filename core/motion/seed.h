#pragma once

#include "motion/chain_history.h"
#include "motion/palette.h"

namespace govos {

/// What is known of one frame, node by node.
struct Cues {
  Plane distinct;  ///< 0..1: its colour doesn't run on to the border. It may be empty.
  Plane credible;  ///< 0..1: how far motion there is to be believed.
  Plane verified;  ///< 0..1: see MotionVerifier.
  Plane contrast;
  Palette::Shades shades;
  ChainHistory history;
  Motion behind;
  bool fixed = false;   ///< The camera has been at rest.
  bool linked = false;  ///< False for a shot's first frame, which has no `behind`.
};

struct SeedParameters {
  float driftShare = 0.4F;   ///< Of the chain's mean velocity, against this frame's.
  float steadyShare = 0.7F;  ///< How much broken chains damp the seed: water, smoke and spray.
  float centreFloor = 0.2F;  ///< What is left of it far from the middle...
  float centreSigma = 0.6F;  ///< ...by a Gaussian of this share of the short side.
  /// A fixed camera has no parallax, and no operator who keeps the object in the middle. That lifts
  /// this share of the damping.
  float fixedRelief = 0.6F;
  float highQuantile = 0.98F;  ///< The speed that maps to 1.
  float lowCap = 0.35F;        ///< The one that maps to 0 is at most this share of that.
  float flowNoise = 0.35F;     ///< Nodes between two frames. The two are at least this far apart...
  float noiseMargin = 4;       ///< ...plus this many times the background's speed, up to double.
  float soften = 0.7F;         ///< How far middling speeds are lifted, which keeps a slower part.
  float fillRadius =
      16.0F;  ///< Nodes. Blank ones of a distinct colour take the seed of others this near.
  float leastSeed = 0.65F;  ///< Seeds are never scaled up from less.
};

/// Turns cues into a seed: a first guess at the labels, 0..1, from this frame alone.
class Seeder {
 public:
  /// `ahead` is null until the next frame has come. Then the lesser of the two directions' motion
  /// counts, which drops the halo that occlusion leaves in each.
  void seed(const Cues& cues, const Motion* ahead, Plane& seed);

 private:
  void fillBlanks(const Plane& blank, const Plane& distinct, Plane& seed);

  SeedParameters parameters_;
  Filters filters_;
  Plane centre_;
  Plane enclosed_;
  Plane support_;
};

}  // namespace govos
