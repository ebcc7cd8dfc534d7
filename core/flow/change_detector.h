#pragma once

#include "image/filters.h"

namespace govos {

/// Differences are squared levels, as a mean over 3x3 nodes. Noise is measured on the step after a
/// change. Its usual difference is what nine tenths of the picture stay below.
struct ChangeParameters {
  int calmFrames = 3;  ///< Without a change, before a scene is at rest.
  float floor = 1;     ///< A change is larger than this...
  float peakTimes =
      2.5F;               ///< ...plus this many times the noise's peak. Two steps of motion give 4.
  float usualTimes = 30;  ///< Even a codec's noise stays below this many times the usual one...
  float mostUsual = 8;    ///< ...and that below this.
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
  float tolerance_ = 0;
  Plane energy_;
  Filters filters_;
};

}  // namespace govos
