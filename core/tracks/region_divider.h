#pragma once

#include "image/filters.h"
#include "tracks/track.h"

namespace govos {

/// How far two velocities differ; about 1 where they are no longer one object's.
inline float discord(Point a, Point b) {
  return (a - b).length() / (0.3F + 0.15F * (a.length() + b.length()));
}

/// Shares a region among the objects that touch in it: by where each is expected, how it moves,
/// its colours, and whose each node's chain has been.
class RegionDivider {
 public:
  /// Sets each member's owner to one of `rivals`, which are slots of `tracks`.
  void divide(std::span<Member> members, std::span<const int> rivals, std::span<const Track> tracks,
              bool moving);

 private:
  Plane cost_;
  std::vector<float> least_;
  Filters filters_;
};

}  // namespace govos
