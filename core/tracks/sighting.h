#pragma once

#include <vector>

#include "tracks/classes.h"

namespace govos {

/// What is kept of a track for one frame, until that is drawn.
struct Sighting {
  std::uint64_t serial = 0;  ///< The track's. 0 where a slot is free.
  float area = 0;            ///< Nodes. 0 while it is hidden.
  float level = 0;           ///< The mean label of those.
  float prominence = 0;
  Point velocity;
  bool confirmed = false;
  bool sure = false;      ///< See Belief.
  bool fleeting = false;  ///< It has gone as soon as it came.
  int heir = 0;           ///< See Track.
  ObjectClass objectClass = ObjectClass::Other;
  ClassSet passesAs;
  bool redrawn = false;  ///< SAM's outlines take the place of its labels.

  // The Listing adds these.
  std::uint64_t id = 0;
  int label = 0;
  bool shown = false;
};

/// Who is who in one frame.
struct FrameTracks {
  PlaneOf<std::uint8_t> owners;     ///< Each node's slot, or 0.
  PlaneOf<std::uint8_t> coming;     ///< The slot that is about to take it. Only in a whole shot.
  std::vector<Sighting> sightings;  ///< By slot; the first is unused.
  bool overflowed = false;          ///< There have been more tracks than slots.
};

}  // namespace govos
