#pragma once

#include "image/filters.h"
#include "motion/barrier.h"

namespace govos {

/// Finds the nodes whose colour doesn't run on to the border.
class Distinctness {
 public:
  /// Takes one of the three colour planes. They may come from three threads at once.
  void setChannel(int index, const Plane& values);

  /// Sets `distinct` to 0..1. `guide` has the labels that are expected.
  void measure(const Plane& guide, Plane& distinct);

 private:
  Barrier barrier_{kReach};
  Plane border_;
  ColourPlanes smooth_;
  std::array<Filters, 3> filters_;

  static constexpr float kReach = 320;  // Weighted levels, either side of the middle.
};

}  // namespace govos
