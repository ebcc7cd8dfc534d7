#pragma once

#include <optional>

#include "base/seconds.h"
#include "frame/frame_labels.h"
#include "frame/link.h"
#include "frame/selection.h"
#include "image/stored_picture.h"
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
  bool early = false;      ///< It has had to leave the graph before that.
  bool linked = false;
  std::int64_t number = 0;  ///< Among all frames that have been pushed.
  int frames = 1;           ///< Those that its flow spans...
  Seconds interval = 0;     ///< ...and their time.
  bool chosen = false;
  std::optional<Pick> pick;  ///< If a choice is made or dropped here.
  bool joined = false;  ///< It has flow from the frame before, even if a choice breaks its chains.

  // These are for SAM.
  bool hurried = false;  ///< The stream is late.
  std::vector<Pick::Part> prompts;
  StoredPicture picture;  ///< Only of a frame that may be one of its key frames.
  VectorPlanes arriving;  ///< The flow from the frame before.
  Plane outlined;         ///< All that it has drawn. Empty for nothing.
};

}  // namespace govos
