#pragma once

#include "appearance/appearance_stage.h"
#include "frame/seeds.h"
#include "motion/motion_stage.h"

namespace govos {

struct FaintMotionParameters {
  float nearly = 0.3F;       ///< Of the gain that verifies motion.
  SampleSpan span{0.3F, 5};  ///< Over which a fixed camera's picture and its unrest are averaged.
  float leastUnrest = 0.3F;  ///< Levels, squared. That mean must be this high...
  float usualTimes = 3;      ///< ...plus this many times what most of the picture stays below.
  float onThings = 0.25F;    ///< Of the seed. With less of it on things, stuff sets its scale.
};

/// Somebody who is far away, or who only talks, moves too little to be verified. What comes near to
/// that, or keeps changing in one place, counts as motion where it looks like a person.
class FaintMotion {
 public:
  /// Raises `seeds` there. Returns the box of all faint motion, which the networks should look at.
  Rect observe(const Observation& frame, const MotionStage& motion, const Plane& verified,
               bool fixed, const AppearanceStage& appearance, Seeds& seeds);
  /// Seeds are scaled to the fastest motion. If that is of stuff such as water, and not of the
  /// head's `object`, this raises them on people and animals that move more slowly.
  void addOutpaced(const MotionStage& motion, const Plane& verified, const Plane& object,
                   const AppearanceStage& appearance, Seeds& seeds);

 private:
  void addUnrest(const Observation& frame, const Plane& verified);

  FaintMotionParameters parameters_;
  Plane faint_;
  Plane usual_;  // Running means of the luma, and of the square of what differs from that.
  Plane unrest_;
  Plane work_;
  Plane light_;
  Filters filters_;
};

}  // namespace govos
