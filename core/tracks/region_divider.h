#pragma once

#include "image/filters.h"
#include "tracks/association.h"

namespace govos {

/// Shares a region among the objects that touch in it: by where each is expected, how it moves,
/// its colours, its affinity, and whose each node's chain has been.
class RegionDivider {
 public:
  /// Sets each member's owner to one of `rivals`, which are slots of `tracks`. `keys` is null
  /// without the networks.
  void divide(std::span<Member> members, std::span<const int> rivals, std::span<const Track> tracks,
              bool moving, const KeyFrameChains* keys);

 private:
  Plane cost_;
  std::vector<float> least_;
  std::vector<Token> tokens_;
  Filters filters_;
};

}  // namespace govos
