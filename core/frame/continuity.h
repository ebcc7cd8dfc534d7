// How a frame follows on from the one before: as a repeat of it, as the next moment, or after a
// cut.
#pragma once

#include "frame/link.h"

namespace govos {

/// Spots frames that show the previous picture again, exactly or but for compression noise.
/// They would say that nothing moves.
class RepeatFinder {
 public:
  bool repeats(const Snapshot& current, const Snapshot& previous);
  void reset() { *this = {}; }

 private:
  float lastPeak_ = 0;  // Of the latest step that was no repeat.
  int run_ = 0;
};

/// Whether the flow fails to explain one picture by the other.
bool isCut(const Snapshot& current, const Snapshot& previous, const Link& backward);

}  // namespace govos
