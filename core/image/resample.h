#pragma once

#include <array>
#include <vector>

#include "base/thread_pool.h"
#include "image/plane.h"

namespace govos {

/// Brings a region of one component to another size: by the mean over each new pixel's area when
/// it shrinks, and linearly when it grows. It reads no sample outside the region.
class Resampler {
 public:
  /// `region` is in pixels, before subsampling. `target` has the size that is wanted.
  void run(const Component& source, Rect region, Plane& target, ThreadPool& pool);

  /// The most vectors of samples that are read side by side for one vector of pixels.
  static constexpr int kMostWindows = 5;

  /// Which samples make up each new pixel along one axis.
  struct Taps {
    std::array<int, 4> key{};  ///< What they were made for.
    int origin = 0;            ///< The first sample of the region.
    int span = 0;              ///< Samples in the region.
    double scale = 1;          ///< Samples from one pixel to the next.
    int count = 0;             ///< Taps for each pixel.
    std::vector<int> index;    ///< Counted from `origin`. Tap k of every pixel, then tap k + 1.
    std::vector<float> weight;
    int pitch = 0;  ///< From one k to the next.
  };

 private:
  Taps across_;
  Taps down_;
  Plane sums_;  // One row for each band.
};

/// A plane as a source for Resampler.
Component componentOf(const Plane& plane);
/// Rows of `width` floats, likewise.
Component componentOf(const float* values, int width);
/// The x (0) or y (1) part of a flow field, likewise.
Component componentOf(const FlowField& field, int part);

}  // namespace govos
