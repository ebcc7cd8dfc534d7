#pragma once

#include "govos/types.h"

namespace govos {

/// How a grid lies on a picture.
struct Placement {
  Rect visible;  ///< The whole picture, which shares and masks refer to.
  Rect region;   ///< The part of it that the grid covers.
  Size grid;

  /// The pixel coordinates of a node's centre.
  [[nodiscard]] double pixelX(int x) const {
    return region.x + (x + 0.5) * region.width / grid.width;
  }
  [[nodiscard]] double pixelY(int y) const {
    return region.y + (y + 0.5) * region.height / grid.height;
  }
  [[nodiscard]] double pixelsInANode() const { return 1.0 * region.size().area() / grid.area(); }

  bool operator==(const Placement&) const = default;
};

}  // namespace govos
