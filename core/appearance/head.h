#pragma once

#include "appearance/feature_blend.h"

namespace govos {

/// What the head is asked for. Each is 0..1 for each node, or null for nothing. With a mask or a
/// box it gives the thing that those mean, and otherwise all things that have moved.
struct Hints {
  const Plane* motion = nullptr;
  const Plane* mask = nullptr;
  const Plane* box = nullptr;
};

/// Runs the head on a view.
class Head {
 public:
  explicit Head(std::shared_ptr<const Network> network) : network_(std::move(network)) {}

  /// Sets `object` to a probability for each node of the view.
  void run(const View& view, const ViewFeatures& features, const Hints& hints, ThreadPool& pool,
           Plane& object);

 private:
  std::shared_ptr<const Network> network_;
  std::array<Resampler, 2> resamplers_;  // To the hints, and from the odds.

  Plane small_;
  Tensor hints_;
  Tensor odds_;
};

}  // namespace govos
