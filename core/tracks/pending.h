// Where an object may be that is not drawn yet. Those who hide the objects need to know.
#pragma once

#include "tracks/record_store.h"

namespace govos {

/// An object's first outlines often lack a part. So this carries the owners of a whole shot's
/// frames a moment back along the chains, and sets each frame's `coming`.
class ComingOwners {
 public:
  /// Takes the frames from the last to the first.
  void carryBack(const FrameRecord& later, FrameRecord& record);

 private:
  Plane left_;  // For how much longer each node of the later frame is carried.
  Plane next_;
};

/// Sets `mask` to 255 on the tracks that are not confirmed, and on the coming parts of those that
/// are shown. Leaves it no size if there are none.
void markPending(const FrameTracks& frame, bool chosen, PlaneOf<std::uint8_t>& mask);

}  // namespace govos
