#pragma once

#include "govos/types.h"

namespace govos {

/// Follows the part of a stream's pictures that lies inside letterbox and pillarbox bars.
class BarFinder {
 public:
  /// The picture's region less its bars. The answer changes only when the bars do.
  Rect inner(const Picture& picture);

  void reset() { outer_ = {}; }

 private:
  Rect outer_;
  Rect inner_;
  Rect candidate_;
  int candidateFrames_ = 0;
};

}  // namespace govos
