#pragma once

#include "base/seconds.h"
#include "motion/motion_meter.h"

namespace govos {

struct CaptionParameters {
  float drift = 0.08F;       ///< Nodes: the most flow that a caption has between two frames.
  float faint = 15;          ///< Levels: its least contrast against a scene that moves...
  float strong = 100;        ///< ...and against one at rest.
  float changeError = 0.2F;  ///< Of the contrast: the flow's error at a digit that changes.
  float outskirts =
      0.55F;          ///< Captions lie beyond this share of the way from the middle to the border.
  float reach = 7;    ///< Nodes. Flow is spoilt this far around them...
  float length = 12;  ///< ...and a line of text may go on this much further.
  SampleSpan span{0.2F, 6};     ///< For which they must stay.
  SampleSpan period{0.06F, 2};  ///< Between updates after that, since they change seldom.
};

/// Finds what is drawn on the picture: strong edges that stay exactly where they are, away from the
/// middle. An object that the camera tracks is in the middle, and never stays so exactly.
class CaptionFinder {
 public:
  void start(Size grid);
  /// Returns how far each node is covered, 0..1. That is valid until the next call.
  const Plane& extend(const Link& backward, const Motion& behind, const Plane& contrast,
                      Seconds interval);

 private:
  CaptionParameters parameters_;
  Plane outskirts_;
  Plane pinned_;  // A running mean, at each place of the picture.
  Plane cover_;
  Plane line_;
  Seconds elapsed_ = 0;
  Seconds sinceUpdate_ = 0;
  Filters filters_;
};

}  // namespace govos
