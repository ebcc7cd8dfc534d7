#pragma once

#include "media/frames.h"

namespace govos {

/// Makes the frames of a result from govos's, with the mask as their alpha.
class Cutter {
 public:
  /// With `erase`, nothing of the picture stays where the alpha is 0.
  explicit Cutter(bool erase) : erase_(erase) {}

  /// `frame` is toFrame() of `sample`. A layout without alpha takes no mask.
  FrameRef cut(FrameRef frame, GstSample* sample, const Layout& layout);

 private:
  bool erase_;
  Converter converter_;
  Converter scaler_;
};

}  // namespace govos
