#pragma once

#include <optional>

#include "base/seconds.h"
#include "frame/frame_labels.h"
#include "frame/link.h"
#include "frame/selection.h"
#include "tracks/sighting.h"

namespace govos {

/// All that is kept of a frame until its mask is drawn.
struct FrameRecord {
  Placement placement;
  ColourPlanes colour;
  std::array<Plane, kMaxPriors> priors;
  LooksPlane looks;  ///< Only for a frame that is tracked after the graph.
  FrameLabels result;
  FrameTracks tracks;
  Link backward;
  bool tracked = false;
  bool wholeShot = false;  ///< It has waited for the end of its shot.
  bool linked = false;
  int frames = 1;        ///< Of the stream, since the one before...
  Seconds interval = 0;  ///< ...and the time since then.
  bool chosen = false;
  std::optional<Pick> pick;  ///< If a choice is made or dropped here.
};

}  // namespace govos
