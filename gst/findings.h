#pragma once

#include <vector>

#include "govos/engine.h"
#include "refs.h"
#include "tracks/line_counter.h"

namespace govos {

struct FoundObject : Instance {
  ObjectClass objectClass;
};

/// All that govos has found in one frame.
struct Findings {
  BufferRef mask;
  BufferRef labels;       ///< Null without identities.
  BufferRef unconfirmed;  ///< A small mask of the other tracks, or null.
  Rect described;         ///< The part of the frame that those cover.
  Object object;
  std::vector<FoundObject> instances;
  std::vector<GstClockTime> firstSeen;  ///< The running time at which each of those entered.
  GstClockTime runningTime = GST_CLOCK_TIME_NONE;
  std::vector<FoundObject> left;
  std::vector<LineCounter::Line> lines;
  std::vector<LineCounter::Crossing> crossings;
  bool reused = false;
  bool chosen = false;
  bool trueAlpha = false;  ///< The mask says how much of each pixel is the object.

  /// For a buffer that starts where `described` does.
  void moveToOrigin();
  /// Attaches the metas to a writable buffer, in place of those of an earlier govos.
  void attachTo(GstBuffer* buffer) const;
};

/// With the fields that govos_structure_get_instance() reads.
StructureRef describe(const char* name, const FoundObject& instance);
/// As that object, with the fields "line" and "direction".
StructureRef describe(const LineCounter::Crossing& crossing, const Findings& findings);
/// Sets the array "objects", with such a structure for each.
void setObjects(GstStructure* fields, std::span<const FoundObject> instances);

}  // namespace govos
