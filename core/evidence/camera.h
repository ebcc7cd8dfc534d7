#pragma once

#include "image/plane.h"
#include "tuning.h"

namespace govos {

/// Explains most of a flow field as the camera's: an affine map, by reweighted least squares.
class CameraFit {
 public:
  /// `trust` says how likely each node is to be background. Replaces `flow` with the fitted one.
  void fit(const Plane& trust, const Tuning& tuning, VectorPlanes& flow);

 private:
  void sample(const VectorPlanes& flow, const Plane& trust);
  [[nodiscard]] float trustedMedian(const Plane& values) const;

  // One entry for each sampled node.
  VectorPlanes place_;
  VectorPlanes vector_;
  Plane trust_;
  Plane error_;
  Plane weight_;
  Plane weighted_;
};

}  // namespace govos
