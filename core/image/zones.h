#pragma once

#include "image/measures.h"
#include "image/placement.h"
#include "image/plane.h"

namespace govos {

/// Parts of the picture that a user has named.
class Zones {
 public:
  /// Rectangles (X,Y,W,H) and polygons (X,Y,X,Y,X,Y...), with semicolons between. Throws Error.
  explicit Zones(std::string_view text);

  /// 1 for the nodes that a zone touches, and otherwise 0. Null if there are no zones.
  /// Throws Error if one lies outside the picture.
  const Plane* on(const Placement& placement);

 private:
  struct Zone {
    std::string text;
    std::vector<Measure> measures;
  };

  void draw(const Zone& zone);

  std::vector<Zone> zones_;
  Placement placement_;
  Plane plane_;
};

}  // namespace govos
