#pragma once

#include "frame/selection.h"
#include "image/filters.h"
#include "image/histogram.h"
#include "image/regions.h"
#include "motion/barrier.h"

namespace govos {

/// How much more usual a colour is in `object` than in `background`, 0..1.
inline float leaning(const Histogram& object, const Histogram& background, int bin) {
  constexpr float kUnseen = 2e-4F;
  return (object[bin] + 0.3F * kUnseen) / (object[bin] + background[bin] + kUnseen);
}

/// Counts each node's bin by its weight, and normalises.
void countColours(const PlaneOf<int>& bins, const Plane& weights, Histogram& colours);

/// Finds the object that a user means by a point or a box.
class PickFinder {
 public:
  struct Clues {
    const Mark& pick;
    const ColourPlanes& colour;
    const PlaneOf<int>& bins;
    const Plane& moving;  ///< The seed of all movers.
    const Plane& seen;    ///< What the networks make of hintAt(). All 0 without them.
  };

  /// Where the object probably is, from the pick alone.
  static void hintAt(const Mark& pick, Plane& hint);

  void find(const Clues& clues, Plane& object);
  /// Sets `object` to the region of `plane` that has this node. False if there is none.
  bool regionAt(const Plane& plane, int node, Plane& object);

 private:
  void inBox(const Clues& clues, Plane& object);
  void atPoint(const Clues& clues, Plane& object);

  Filters filters_;
  Regions regions_;
  Barrier barrier_{256};
  Plane middle_;
  Plane around_;
  Plane work_;
  Histogram inside_;
  Histogram outside_;
};

}  // namespace govos
