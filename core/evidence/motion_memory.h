#pragma once

#include "evidence/background_model.h"

namespace govos {

struct MemoryParameters {
  Seconds smoothing = 0.06F;    ///< Of the seed along each chain.
  Seconds strayMemory = 0.11F;  ///< Of motion that is no part of an object.
  Seconds busyMemory = 0.18F;   ///< Of motion on an object while all of that moves...
  Seconds calmMemory = 144;     ///< ...and while none of it does.
  /// Before a fixed camera, a node that has moved for this long is remembered whatever else moves.
  /// The halo of a passer-by lasts less.
  Seconds dwell = 0.25F;
  /// An object of which this share differs from the scene is a visitor. The background model holds
  /// it, so its motion is not remembered, and cannot stay behind on a still thing that it passes.
  float visitorShare = 0.6F;
  /// For so long, motion where a visitor has been counts as stray. If the head took the ground
  /// there for a still object, it would otherwise be remembered.
  Seconds wake = 1;
  float low = 0.2F;   ///< The seeds that map to hints of 0...
  float high = 0.9F;  ///< ...and 1.
};

/// Remembers what has moved, along the chains and for each object by itself. That is the head's
/// hint.
class MotionMemory {
 public:
  /// `object` is the head's last answer, carried to this frame. It only says for how long motion is
  /// remembered, so the head cannot keep an object that has never moved. `owners` are the
  /// previous frame's, and tell apart the objects that touch in it. They may be empty.
  void extend(const Observation& frame, const Seeds& seeds, const Plane& object,
              const PlaneOf<int>& owners, const Background& background, Plane& hint);

 private:
  struct Activity {
    float moving = 0;
    float nodes = 0;
    float differing = 0;
    float keep = 0;
    bool visitor = false;
  };

  MemoryParameters parameters_;
  // Along each chain: a running mean of the seed; the most that it has been, as that fades; and the
  // seconds for which it has moved.
  Plane moving_;
  Plane moved_;
  Plane dwell_;
  Plane wake_;   // What is left of that time, at each place of the picture.
  Plane dwelt_;  // `dwell_` of the frame before, along the chains.
  Plane work_;
  Regions regions_;
  std::vector<Activity> activities_;  // Of the regions, and then of the tracks' slots.
};

}  // namespace govos
