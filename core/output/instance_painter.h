#pragma once

#include "identity/tracker.h"
#include "output/report_state.h"

namespace govos {

/// From the tracker's nodes to the label picture, and to what is reported of each object.
class InstancePainter {
 public:
  /// Finds the object nearest to each node, and clears the labels of those that are not shown.
  void prepare(const Tracker& tracker, float threshold, Plane& labels);

  /// Labels the pixels of `mask` that are above 127, all of which lie in `box`. `picture` may have
  /// no data. Boxes are reported for a mask that lies at `region`.
  void draw(const Tracker& tracker, const MaskView& mask, Rect box, const MaskView& picture,
            Rect region, float agreement, Report::State& report);

  /// Reports who has entered, and who has ended or not been listed for too long.
  void reportChanges(const Tracker& tracker, Seconds interval, Report::State& report);

 private:
  struct Tally {
    int area;
    int left;
    int right;
    int top;
    int bottom;
  };
  struct Listed {
    Instance last;
    Seconds missed = 0;
  };

  void spread();
  void drawRun(const MaskView& mask, const MaskView& picture, int y, int first, int last,
               int label);

  PlaneOf<int> nearest_;
  PlaneOf<int> distance_;
  std::array<Tally, Tracker::kMostLabels + 1> tallies_{};
  std::array<Listed, Tracker::kMostLabels + 1> listed_{};
};

}  // namespace govos
