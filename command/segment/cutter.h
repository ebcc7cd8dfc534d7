#pragma once

#include "media/frames.h"
#include "output/defringe.h"

namespace govos {

/// Makes the frames of a result from govos's, with the mask as their alpha.
class Cutter {
 public:
  enum Background {
    Transparent,
    Erased,  ///< Nothing of the picture stays where the alpha is 0.
    Opaque,  ///< The mask is not used.
  };

  explicit Cutter(Background background) : background_(background) {}

  /// The sample as a frame. With `alpha`, its edges have lost the background's colour if the mask
  /// is fine enough.
  FrameRef read(GstSample* sample, const VideoTags& tags, bool alpha);
  /// `frame` was read from `sample`. A layout without alpha takes no mask.
  FrameRef cut(FrameRef frame, GstSample* sample, const Layout& layout);

 private:
  Background background_;
  Converter converter_;
  Converter scaler_;
  Defringer defringer_;
};

}  // namespace govos
