#pragma once

#include "evidence/motion.h"

namespace govos {

/// Finds what is drawn on the picture: strong edges that stay exactly where they are, away from the
/// middle. An object that the camera tracks is in the middle, and never stays so exactly.
class Captions {
 public:
  void start(Size grid);
  void extend(const Link& backward, const Motion& behind, const Plane& contrast,
              const Tuning& tuning);

  /// 0..1 for each node.
  [[nodiscard]] const Plane& cover() const { return cover_; }

 private:
  Plane outskirts_;
  Plane pinned_;  // A running mean, at each place of the picture.
  Plane cover_;
  Plane line_;
  int frames_ = 0;
  Filters filters_;
};

}  // namespace govos
