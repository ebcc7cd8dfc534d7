#pragma once

#include "image/plane.h"

namespace govos {

struct CameraParameters {
  float outlierScale = 0.7F;  ///< Times the mean error: where a node's weight is a quarter.
  float leastScale = 0.02F;   ///< Nodes. Flow is no more exact than this.
  /// Holds the quadratic terms near 0, or they would bend the model to smoke or a large object. A
  /// lens bends only the camera's own motion, so this gives way as far as that exceeds the errors.
  float stiffness = 0.3F;
};

/// Explains most of a flow field as the camera's, by reweighted least squares. The model is
/// quadratic, which covers a zoom, a turn, a ground plane and the distortion of a wide lens.
class CameraFit {
 public:
  /// `trust` says how likely each node is to be background. `camera` may be `flow`.
  void fit(const VectorPlanes& flow, const Plane& trust, VectorPlanes& camera);

  /// 1, x, y, xx, xy and yy.
  static constexpr int kTerms = 6;

 private:
  void sample(const VectorPlanes& flow, const Plane& trust);
  [[nodiscard]] float trustedMedian(const Plane& values) const;

  CameraParameters parameters_;
  // One entry for each sampled node.
  std::array<Plane, kTerms> terms_;
  VectorPlanes vector_;
  Plane trust_;
  Plane error_;
  Plane weight_;
  Plane weighted_;
};

}  // namespace govos
