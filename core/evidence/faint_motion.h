#pragma once

#include "appearance/appearance_stage.h"
#include "frame/seeds.h"
#include "motion/motion_meter.h"

namespace govos {

struct FaintMotionParameters {
  float radius = 3;          ///< Nodes, over which speeds are averaged...
  SampleSpan span{0.3F, 5};  ///< ...and the time.
  float leastSpeed = 0.02F;  ///< Nodes between two frames. That mean must be this high...
  float usualTimes = 8;      ///< ...plus this many times what most of the picture stays below.
  float usualShare = 0.9F;
};

/// A jaw or an eyelid moves too little to be verified. Before a fixed camera it still stands out,
/// since it keeps moving in one place. That counts as motion where the place looks like a person.
class FaintMotion {
 public:
  /// Raises `seeds` there. Returns the box of all faint motion, which the networks should look at.
  Rect observe(const Observation& frame, const Motion& behind, const Plane& verified, bool fixed,
               const AppearanceStage& appearance, Seeds& seeds);

 private:
  FaintMotionParameters parameters_;
  Plane mean_;
  Plane work_;
  Filters filters_;
};

}  // namespace govos
