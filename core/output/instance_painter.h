#pragma once

#include "tracks/report_state.h"
#include "tracks/sighting.h"

namespace govos {

/// From the tracks' nodes to the label picture, and to what is reported of each object.
class InstancePainter {
 public:
  /// Finds the object nearest to each node, and clears the labels of those that are not shown.
  /// False if that leaves none.
  bool prepare(const FrameTracks& tracks, float threshold, Plane& labels);

  /// Labels the pixels of `mask` that are above 127, all of which lie in `box`. `picture` is blank,
  /// or has no data. Boxes are reported for a mask that lies at `region`.
  void draw(const FrameTracks& tracks, const MaskView& mask, Rect box, const MaskView& picture,
            Rect region, float agreement, Report::State& report);

 private:
  struct Tally {
    int area;
    int left;
    int right;
    int top;
    int bottom;
  };

  void spread();
  void drawRun(const MaskView& mask, const MaskView& picture, int y, int first, int last,
               int label);

  PlaneOf<std::uint8_t> nearest_;  // A slot.
  PlaneOf<int> distance_;
  std::array<Tally, 256> tallies_{};  // By label.
};

}  // namespace govos
