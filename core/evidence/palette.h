#pragma once

#include "image/plane.h"
#include "tuning.h"

namespace govos {

/// Remembers which colours have been the object's, for longer than any chain holds. A part that
/// slows down, such as a planted leg, keeps its colour.
class Palette {
 public:
  /// Each node's colour, as the number of a bin.
  using Shades = PlaneOf<int>;

  explicit Palette(const Tuning& tuning) : tuning_(tuning) {}

  void findShades(const ColourPlanes& colour, Shades& shades) const;

  void forget();
  void learn(const Shades& shades, const Plane& labels);

  /// Raises the seed of the object's colours. It only multiplies, so colour alone makes no object.
  void favour(const Shades& shades, Plane& seed) const;

 private:
  const Tuning& tuning_;
  // For each bin: the nodes that were the object, those that were not, and the seed's factor.
  Plane object_;
  Plane background_;
  Plane gains_;
};

}  // namespace govos
