#pragma once

#include "evidence/palette.h"
#include "evidence/trail.h"

namespace govos {

/// What is known of one frame, node by node.
struct Cues {
  Plane guide;     ///< The labels that are expected, going by the frames so far.
  Plane distinct;  ///< 0..1: its colour doesn't run on to the border.
  Plane allowed;   ///< 0 where nothing may start an object, and none has come in.
  Plane credible;  ///< 0..1: how far motion there is to be believed.
  Plane proved;    ///< 0..1: see Proof.
  Plane contrast;
  Palette::Shades shades;
  Trail trail;
  Motion behind;
  bool fixed = false;   ///< The camera has been at rest.
  bool linked = false;  ///< False for a shot's first frame, which has no `behind`.
};

/// Turns cues into a seed: a first guess at the labels, 0..1, from this frame alone.
class Seeder {
 public:
  /// `ahead` is null until the next frame has come. Then the lesser of the two directions' motion
  /// counts, which drops the halo that occlusion leaves in each.
  void seed(const Cues& cues, const Motion* ahead, const Tuning& tuning, Plane& seed);

 private:
  void fillBlanks(const Plane& blank, const Plane& distinct, const Tuning& tuning, Plane& seed);

  Filters filters_;
  Plane centre_;
  Plane enclosed_;
  Plane support_;
};

}  // namespace govos
