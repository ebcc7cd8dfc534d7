#pragma once

#include <vector>

#include "output/edge_model.h"

namespace govos {

/// Draws labels at the picture's full size. Only pixels near the object's edge are looked at.
class Matte {
 public:
  explicit Matte(const EdgeParameters& parameters) : parameters_(parameters) {}

  /// `labels` are 0..1, and `mask` has the size of the picture's region.
  void draw(const Plane& labels, const ColourPlanes& colour, const Picture& picture,
            float threshold, const MaskView& mask, ThreadPool& pool);

  /// The edge model's planes, between two of their rows.
  using Line = std::array<std::vector<float>, 5>;

 private:
  EdgeParameters parameters_;
  EdgeModel model_;
  // One for each band. There are many, since the object may lie in only a few.
  std::array<Line, 2 * std::size_t{ThreadPool::kBands}> lines_;
};

}  // namespace govos
