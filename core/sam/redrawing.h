// How SAM's outlines come into a frame's labels and tracks.
#pragma once

#include "tracks/frame_record.h"

namespace govos {

/// Gives `mask` to a track, as far as no other outline is surer. `sighting` is the track's in some
/// other frame. One that is not confirmed takes its part from all others.
void drawOutline(const Plane& mask, int slot, const Sighting& sighting, FrameRecord& record);

/// 1 on the nodes of a track that are not near any outline so far.
Plane restOf(const FrameRecord& record, int slot);

/// Makes the labels those of the outlines, and of the tracks that are not redrawn.
void finishOutlines(FrameRecord& record);

}  // namespace govos
