#pragma once

#include "output/sides.h"

namespace govos {

/// Turns the band around a mask's outline into true alpha: how far each pixel lies on the way from
/// the colour outside to the colour inside. Where those two cannot be told apart, the mask stays.
class FineEdges {
 public:
  void apply(const Picture& picture, Size grid, const MaskView& mask, ThreadPool& pool);

 private:
  Sides sides_;
};

}  // namespace govos
