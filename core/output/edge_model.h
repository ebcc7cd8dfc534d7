#pragma once

#include "image/filters.h"
#include "thread_pool.h"
#include "tuning.h"

namespace govos {

/// Labels as a function of colour, so that they can be evaluated for pixels finer than the grid:
/// label = constant + slope . (colour - 128), with coefficients for each node. This is a ridge
/// regression in a small window around each node, as in the guided filter (He, Sun and Tang, ECCV
/// 2010).
class EdgeModel {
 public:
  void fit(const Plane& labels, const ColourPlanes& colour, const Tuning& tuning, ThreadPool& pool);

  /// The nodes that the planes below cover. Outside it the label is 0.
  Rect area;
  Plane level;  ///< The label at the node's own colour.
  Plane constant;
  ColourPlanes slope;

 private:
  void solve(int first, int last, float ridge);

  // Colour and label; and the local means of those and of their products.
  std::array<Plane, 4> signals_;
  std::array<Plane, 13> means_;
  std::array<Filters, 13> filters_;
};

}  // namespace govos
