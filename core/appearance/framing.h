// Which objects share a view, and how many tokens each view gets.
#pragma once

#include <span>

#include "image/plane.h"

namespace govos {

/// An object that the networks should see, in nodes.
struct Target {
  Rect box;
  std::array<float, 2> velocity{};  ///< For each frame.
  float weight = 1;                 ///< Its claim on the tokens.
  float unrest = INFINITY;  ///< How fast what the trunk has seen of it goes stale. See Track.
};

/// A view that is still to be read.
struct Framing {
  Rect nodes;
  int tokens = 0;

  [[nodiscard]] float nodesPerToken() const {
    return std::sqrt(static_cast<float>(nodes.size().area()) / static_cast<float>(tokens));
  }
};

Rect boxOf(std::span<const Target> targets);
Rect boxOf(std::span<const Framing> views);

/// Shows all targets in a few close-ups, with about so many tokens in all. Targets share one unless
/// that would show them much more coarsely.
std::vector<Framing> frameTargets(std::span<const Target> targets, int tokens, Size grid);

/// The least close-up that tells what something is, beside views with so many tokens.
Framing glanceAt(Rect box, int tokens, Size grid);

}  // namespace govos
