#pragma once

#include "output/sides.h"

namespace govos {

/// Takes the background's colour out of the pixels that are only partly the object.
class Defringer {
 public:
  /// `canvas` is a view of writable memory, and `alpha` has the size of its region.
  void apply(const Picture& canvas, const MaskView& alpha);

 private:
  ThreadPool pool_{1};
  Sides sides_;
};

}  // namespace govos
