#pragma once

#include "image/plane.h"

namespace govos {

struct TemplateParameters {
  int reach = 12;  ///< Nodes from where the object is expected, within which it is looked for.
  float strayCost = 0.5F;      ///< Levels that a match loses for each node from there.
  float leastLikeness = 0.4F;  ///< A match explains this share of how the object stood out.
};

/// Follows a chosen object of a few nodes, such as a ball, by looking for its colours where its
/// velocity leads. Flow doesn't see it.
class TemplateFollower {
 public:
  void learn(const ColourPlanes& colour, const Plane& object);
  /// Sets `object` to its shape where it is now, or to 0 if it is not there.
  void follow(const ColourPlanes& colour, Plane& object);

 private:
  struct Node {
    int x;  // From the anchor.
    int y;
    float weight;
    std::array<float, 3> colour;
  };

  /// The mean distance of the picture's colours from the object's, with its anchor there.
  [[nodiscard]] float costAt(const ColourPlanes& colour, int x, int y) const;

  TemplateParameters parameters_;
  std::vector<Node> nodes_;
  float contrast_ = 0;  // The cost at its surroundings, when it was chosen.
  std::array<float, 2> place_{};
  std::array<float, 2> velocity_{};
  int missed_ = 0;  // Frames.
};

}  // namespace govos
