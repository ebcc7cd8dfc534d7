#pragma once

#include "evidence/motion.h"
#include "evidence/visibility.h"

namespace govos {

/// Flow finds motion in noise, in moving light and in snow. This asks whether it still explains the
/// picture better than the camera does when light and specks are taken out, and by more than it
/// does all over the picture.
class Proof {
 public:
  void start(const Snapshot& first);
  /// `behind` is the new frame's, and `guide` has the labels expected in it.
  void extend(const Snapshot& current, const Link& backward, const Motion& behind,
              const Plane& guide, const Visibility& visibility, const Tuning& tuning);

  /// 0..1: motion has been proved near the node, of late.
  [[nodiscard]] const Plane& near() const { return near_; }
  /// The camera has been fitted to something else, such as snow, and is really at rest.
  [[nodiscard]] bool cameraMisled() const { return cameraMisled_; }

 private:
  void findDetail(const Plane& luma);
  void measureGain(const Link& backward, const Motion& behind, bool dark, const Tuning& tuning);

  Plane detail_;
  Plane detailBefore_;
  Plane specks_;  // What erosion took. A little of it always stays behind.
  Plane inner_;
  Plane gain_;  // A running mean along each chain, of so many frames.
  float frames_ = 0;
  Plane proved_;
  Plane provedBefore_;
  Plane lasting_;
  Plane near_;
  Plane byCamera_;
  Plane byFlow_;
  Plane work_;
  Filters filters_;
  bool cameraMisled_ = false;
};

}  // namespace govos
