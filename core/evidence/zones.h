#pragma once

#include "image/regions.h"

namespace govos {

/// Leaves out the things whose motion lies in an ignored zone. The networks still see those, since
/// a shadow beside a zone is only told from a thing by what casts it.
class ZoneFilter {
 public:
  /// `allowed` is 0 in the zones, and `hint` is what has moved.
  void filter(const Plane& allowed, const Plane& hint, Plane& seed);

 private:
  struct Region {
    float moved = 0;
    float allowed = 0;
  };

  Plane work_;
  Regions regions_;
  std::vector<Region> tallies_;
};

}  // namespace govos
