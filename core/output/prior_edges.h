#pragma once

#include <span>

#include "frame/frame_labels.h"
#include "image/filters.h"
#include "image/picture_reader.h"

namespace govos {

/// Puts a prior's full-size detail back into the mask: all of it for a steady prior, and otherwise
/// only where the graph agrees with it.
class PriorEdges {
 public:
  /// `shrunk` has the same priors on the grid.
  void apply(std::span<const Picture> priors, std::span<const Plane> shrunk,
             const PriorWeights& weights, const Plane& labels, const MaskView& mask,
             ThreadPool& pool);

 private:
  PictureReader reader_;
  Resampler enlarger_;
  Filters filters_;
  Plane share_;
  Plane fullShare_;
  Plane fullPrior_;
};

}  // namespace govos
