// Small operations on whole planes.
#pragma once

#include <vector>

#include "image/plane.h"

namespace govos {

/// Sets the rows first..last of `half` to the means of 2x2 blocks of `source`.
void halveRows(const Plane& source, int first, int last, Plane& half);

/// Gives a plane another size. Each node takes the value of the nearest.
void regrid(Size grid, Plane& plane);

/// The smallest rectangle that holds all values above `level`, which is not negative.
Rect boxAbove(const Plane& plane, float level);

/// The mean of |Cb| + |Cr|, from a sample of the nodes.
float meanChroma(const ColourPlanes& colour);

/// A Gaussian about the grid's centre, 1 at the top. `sigma` is a share of the short side.
void centreWeight(Size grid, float sigma, Plane& weight);

/// Filters that need working memory. Each thread has its own.
class Filters {
 public:
  /// The mean over a square of side 2 * radius + 1, cut off at the border. It may work in place.
  void blur(const Plane& source, int radius, Plane& result);

  /// The least of 3x3 nodes, and the greatest. Not in place.
  void erode(const Plane& source, Plane& result);
  void dilate(const Plane& source, Plane& result);

  /// The value below which `share` of the plane lies, from a sample of its nodes.
  float quantile(const Plane& plane, float share);

  /// The same, over the nodes where `selection` is above a half. 0 if there are none.
  float quantileWithin(const Plane& plane, const Plane& selection, float share);

 private:
  Plane lines_;
  Plane sums_;
  Plane line_;
  std::vector<float> sample_;
};

/// Reorders `values`. 0 if there are none.
float quantileOf(std::vector<float>& values, float share);

}  // namespace govos
