#pragma once

#include <memory>

#include "govos/types.h"

namespace govos {

/// Dense optical flow, in both directions, between consecutive pictures. Not thread-safe.
class GOVOS_API FlowEstimator {
 public:
  /// With 0 threads it uses every core that the process may run on.
  explicit FlowEstimator(Preset preset = Preset::Balanced, int threads = 0);
  ~FlowEstimator();

  /// Takes the next picture. Returns whether it forms a pair with the one before, which it
  /// doesn't at the start, after reset(), or when the region's shape has changed.
  bool push(const Picture& picture);

  /// The size of the latest pair's fields.
  [[nodiscard]] Size fieldSize() const;

  /// Writes the latest pair's fields, each 2 * fieldSize().area() floats.
  /// `forward` leads from the earlier picture to the later one. While the scene is at rest, and
  /// only noise changes, both are exactly 0.
  void estimate(float* forward, float* backward);

  void reset();

  /// While this is set, the finest level is not searched. Fields keep their size.
  void setCoarse(bool coarse);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace govos
