#pragma once

#include "base/seconds.h"
#include "image/plane.h"

namespace govos {

struct PaletteParameters {
  int bins = 20;  ///< For each channel.
  float chromaSpan =
      72;  ///< Levels around grey that the bins of chroma cover. Few colours go beyond.
  Seconds memory = 0.8F;
  float balance =
      0.5F;  ///< The power of the ratio of areas by which the object's counts are raised.
  float neutral = 0.4F;   ///< The object's share of a colour that changes nothing.
  float boost = 2.5F;     ///< The seed's gain for each unit of share above that...
  float damping = 0.15F;  ///< ...and its loss for each below.
};

/// Remembers which colours have been the object's, for longer than any chain holds. A part that
/// slows down, such as a planted leg, keeps its colour.
class Palette {
 public:
  /// Each node's colour, as the number of a bin.
  using Shades = PlaneOf<int>;

  void findShades(const ColourPlanes& colour, Shades& shades) const;

  void forget();
  void learn(const Shades& shades, const Plane& labels, Seconds interval);

  /// Raises the seed of the object's colours. It only multiplies, so colour alone makes no object.
  void favour(const Shades& shades, Plane& seed) const;

 private:
  PaletteParameters parameters_;
  // For each bin: the nodes that were the object, those that were not, and the seed's factor.
  Plane object_;
  Plane background_;
  Plane gains_;
};

}  // namespace govos
