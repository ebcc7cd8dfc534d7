#pragma once

#include "frame/observation.h"
#include "motion/motion_meter.h"
#include "motion/visibility.h"

namespace govos {

/// Gains are in levels of the picture's detail: the camera's error less the flow's.
struct VerifierParameters {
  float margin =
      1.3F;  ///< The flow's error counts this many times, since it is fitted to noise too.
  float chroma = 0.25F;   ///< The weight of a level of Cb or Cr.
  float residue = 0.03F;  ///< The share of a speck's height that erosion leaves behind.
  /// Where the camera deforms the picture, flow slides along strong edges to wherever resampling
  /// fits best. That share grows by this for each node of deformation...
  float deformedResidue = 0.12F;
  float mostDeformation = 1.5F;  ///< ...up to so many.
  float window = 5;              ///< Nodes. The radius over which the gain is averaged.
  SampleSpan gainSpan{0.1F, 3};  ///< So it is along each chain, for this long.
  float leastGain = 0.15F;       ///< Motion must gain this...
  float usualTimes = 10;         ///< ...plus this many times what is usual in the picture...
  float mostGain = 0.7F;   ///< ...but this is always enough, or rough water would hide a swimmer.
  float snowTimes = 3;     ///< In snow it must gain this many times as much.
  float reach = 12;        ///< Nodes. Verified motion speaks for all that is this near...
  Seconds memory = 0.38F;  ///< ...and for about this long.
  /// The camera is at rest if that leaves less than this share of the error of the fitted one...
  float restingError = 0.8F;
  float restingErrorAtNight =
      1.7F;  ///< ...or this, since noise favours sampling between the nodes.
};

/// Flow finds motion in noise, in moving light and in snow. This asks whether it still explains the
/// picture better than the camera does when light and specks are taken out, and by more than it
/// does all over the picture.
class MotionVerifier {
 public:
  void start(const Snapshot& first);
  /// `behind` is the new frame's, and `guide` has the labels expected in it. `verified` is 0..1:
  /// motion has been verified near the node, of late.
  void extend(const Observation& frame, const Motion& behind, const Plane& guide,
              Visibility visibility, Plane& verified);

  /// How near each node has come to being verified in the newest frame. 1 is enough.
  [[nodiscard]] const Plane& nearly() const { return nearly_; }
  /// The camera has been fitted to something else, such as snow, and is really at rest.
  [[nodiscard]] bool cameraMisled() const { return cameraMisled_; }

 private:
  void findDetail(const Plane& luma);
  void addChromaGain(const Observation& frame, const Motion& behind);
  void measureGain(const Observation& frame, const Motion& behind, bool dark, float rate);

  VerifierParameters parameters_;
  Plane detail_;
  Plane detailBefore_;
  Plane specks_;  // What erosion took. A little of it always stays behind.
  Plane inner_;
  Plane gain_;  // A running mean along each chain, over this time.
  Seconds elapsed_ = 0;
  Plane nearly_;
  Plane passed_;
  Plane passedBefore_;
  Plane lasting_;
  Plane byCamera_;
  Plane byFlow_;
  Plane work_;
  Filters filters_;
  bool cameraMisled_ = false;
};

}  // namespace govos
