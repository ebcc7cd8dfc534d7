#pragma once

#include "image/filters.h"

namespace govos {

struct ChangeParameters {
  int calmFrames = 3;    ///< Without a change, before a scene is at rest.
  float floor = 1;       ///< Squared levels, over 3x3 nodes. A change is larger than this...
  float noiseTimes = 5;  ///< ...plus this many times what nine tenths of the picture stay below...
  float mostNoise = 8;   ///< ...from one frame to the next. More than this is no noise.
};

/// Tells whether a scene is at rest, so that it needs no flow. Each picture is compared with the
/// last one that brought a change, so the slowest motion adds up until it is seen.
class ChangeDetector {
 public:
  /// Takes the next picture, at the size of the flow's field.
  bool atRest(const Plane& luma);
  void reset() { reference_.resize({}); }

 private:
  bool differs(const Plane& luma);

  ChangeParameters parameters_;
  Plane reference_;
  int calm_ = 0;  // Frames since that one.
  float noise_ = 0;
  Plane energy_;
  Filters filters_;
};

}  // namespace govos
