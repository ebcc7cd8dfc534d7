#pragma once

#include <span>

#include "base/seconds.h"
#include "image/filters.h"
#include "image/resample.h"

namespace govos {

/// Where a stream's pictures are to be hidden. It errs towards hiding: it takes whatever a mask
/// touches, with a margin, and goes on for a moment after a mask has left a place.
class HidingArea {
 public:
  /// The masks are grey, and each covers the picture. `margin` is a share of its short side. The
  /// result covers it too, with 0..255, and is valid until the next call.
  Picture update(std::span<const Picture> masks, float margin, Seconds interval, ThreadPool& pool);

 private:
  std::array<Resampler, 2> resamplers_;
  Filters filters_;
  Plane left_;  // For how long each cell is still hidden.
  Plane work_;
  Plane area_;
};

}  // namespace govos
