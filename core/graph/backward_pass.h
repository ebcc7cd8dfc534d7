#pragma once

#include "base/seconds.h"
#include "frame/link.h"

namespace govos {

/// Carries labels back through a whole shot, to the frames in which the object has not moved yet.
class BackwardPass {
 public:
  /// What the window holds of a frame.
  struct View {
    ColourPlanes colour;
    Plane seed;
    Plane labels;
    VectorPlanes flow;  ///< To the next frame.
    Plane open;
  };

  explicit BackwardPass(Seconds interval) : interval_(interval) {}

  /// Takes the frames from the last to the first. Raises the seed, and says whether it has.
  bool revise(View& view, bool last);

 private:
  Seconds interval_;
  Plane known_;  // Along each chain: how surely it is the object later on.
  ColourPlanes later_;
  Plane carried_;
  Plane change_;
  Plane work_;
};

}  // namespace govos
