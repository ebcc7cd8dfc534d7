#pragma once

#include "frame/observation.h"
#include "image/filters.h"

namespace govos {

/// Night and snow, in which flow says little.
struct Visibility {
  bool dark = false;
  bool snowing = false;

  [[nodiscard]] bool poor() const { return dark || snowing; }
};

struct VisibilityParameters {
  float dimRange = 45;   ///< Levels. A noisy picture counts as dark below this, until twice this.
  float flakeRise = 20;  ///< Levels by which a flake is brighter than the frame before...
  float calmChange = 4;  ///< ...while the nodes around it change by less than this.
  float snowyTiles = 7;  ///< Of 16 parts of the picture, so many have flakes when it snows.
  Seconds snowMemory = 0.4F;
};

/// Notices poor visibility, and gives the picture as it would be on a clear day.
class VisibilityMeter {
 public:
  Visibility measure(const Observation& frame);
  /// Returns `picture` itself if visibility is good, and otherwise `cleared`.
  const Snapshot& clear(const Snapshot& picture, Snapshot& cleared);

 private:
  void judgeLight(const Snapshot& current, const Snapshot& previous);
  void judgeSnow(const Plane& luma, const Plane& before, Seconds interval);
  [[nodiscard]] Visibility visibility() const {
    return {gain_ > 1, tiles_ > parameters_.snowyTiles};
  }

  VisibilityParameters parameters_;
  float gain_ = 1;
  float black_ = 0;
  float tiles_ = 0;      // A running mean of those with flakes...
  Seconds watched_ = 0;  // ...over this time.
  Plane work_;
  Filters filters_;
};

}  // namespace govos
