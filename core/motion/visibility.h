#pragma once

#include "frame/observation.h"
#include "image/filters.h"

namespace govos {

/// Night and snow, in which flow says little, and haze.
struct Visibility {
  bool dark = false;
  bool snowing = false;
  float clarity = 1;  ///< In haze, the share that is left of every difference.

  [[nodiscard]] bool poor() const { return dark || snowing; }
};

struct VisibilityParameters {
  float dimRange = 45;   ///< Levels. A noisy picture counts as dark below this, until twice this.
  float flakeRise = 20;  ///< Levels by which a flake is brighter than the frame before...
  float calmChange = 4;  ///< ...while the nodes around it change by less than this.
  float snowyTiles = 7;  ///< Of 16 parts of the picture, so many have flakes when it snows.
  Seconds snowMemory = 0.4F;
  /// Levels from node to node. On a clear day, a fiftieth of any picture has stronger edges.
  float clearEdge = 30;
  float leastClarity = 0.2F;
};

/// Notices poor visibility, and gives the picture as it would be on a clear day.
class VisibilityMeter {
 public:
  Visibility measure(const Observation& frame);
  /// Returns `picture` itself if visibility is good, and otherwise `cleared`.
  const Snapshot& clear(const Snapshot& picture, Snapshot& cleared);

 private:
  void judgeLight(const Snapshot& current, const Snapshot& previous);
  void judgeHaze(const Plane& luma);
  void judgeSnow(const Plane& luma, const Plane& before, Seconds interval);
  [[nodiscard]] Visibility visibility() const {
    return {gain_ > 1, tiles_ > parameters_.snowyTiles, gain_ > 1 ? 1 : clarity_};
  }

  VisibilityParameters parameters_;
  float gain_ = 1;
  float black_ = 0;
  float clarity_ = 1;
  float tiles_ = 0;      // A running mean of those with flakes...
  Seconds watched_ = 0;  // ...over this time.
  std::vector<float> edges_;
  Plane work_;
  Filters filters_;
};

}  // namespace govos
