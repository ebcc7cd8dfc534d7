#pragma once

#include "base/thread_pool.h"
#include "image/filters.h"

namespace govos {

struct EdgeParameters {
  int radius = 2;          ///< Nodes, of the window.
  float ridge = 30.0F;     ///< Squared levels.
  float smoothing = 0.7F;  ///< The share of the fitted label in place of the node's own.

  static EdgeParameters of(Preset preset) {
    return preset == Preset::Fast ? EdgeParameters{.radius = 1} : EdgeParameters();
  }
};

/// Labels as a function of colour, so that they can be evaluated for pixels finer than the grid:
/// label = constant + slope . (colour - 128), with coefficients for each node. This is a ridge
/// regression in a small window around each node, as in the guided filter (He, Sun and Tang, ECCV
/// 2010).
class EdgeModel {
 public:
  void fit(const Plane& labels, const ColourPlanes& colour, const EdgeParameters& parameters,
           ThreadPool& pool);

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
