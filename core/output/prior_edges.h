#pragma once

#include <span>

#include "frame/verdict.h"
#include "image/filters.h"
#include "image/picture_reader.h"
#include "tuning.h"

namespace govos {

/// Puts a prior's full-size detail back into the mask: all of it for a steady prior, and otherwise
/// only where the graph agrees with it.
class PriorEdges {
 public:
  void apply(std::span<const Picture> priors, const PriorWeights& weights, const Plane& labels,
             const Tuning& tuning, const MaskView& mask, ThreadPool& pool);

 private:
  std::array<PictureReader, 2> readers_;  // For the grid's size and the mask's.
  Resampler enlarger_;
  Filters filters_;
  Plane share_;
  Plane fullShare_;
  Plane fullPrior_;
};

}  // namespace govos
