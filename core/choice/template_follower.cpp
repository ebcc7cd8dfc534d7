#include "choice/template_follower.h"

#include "image/filters.h"

namespace govos {

float TemplateFollower::costAt(const ColourPlanes& colour, int x, int y) const {
  // Chroma counts most, since luma changes with each shift by a part of a node.
  constexpr std::array kWeights{0.5F, 2.0F, 2.0F};
  const auto [width, height] = colour[0].size();
  float cost = 0;
  float total = 1e-6F;
  for (const Node& node : nodes_) {
    const int i =
        std::clamp(y + node.y, 0, height - 1) * width + std::clamp(x + node.x, 0, width - 1);
    for (int c = 0; c < 3; ++c)
      cost += node.weight * kWeights[c] * std::abs(colour[c][i] - node.colour[c]);
    total += node.weight;
  }
  return cost / total;
}

void TemplateFollower::learn(const ColourPlanes& colour, const Plane& object) {
  const Rect box = boxAbove(object, 0.1F);
  const int x = box.x + box.width / 2;
  const int y = box.y + box.height / 2;
  nodes_.clear();
  for (int row = box.y; row < box.y + box.height; ++row) {
    for (int column = box.x; column < box.x + box.width; ++column) {
      nodes_.push_back({column - x,
                        row - y,
                        object(column, row),
                        {colour[0](column, row), colour[1](column, row), colour[2](column, row)}});
    }
  }
  contrast_ = (costAt(colour, x - box.width, y) + costAt(colour, x + box.width, y) +
               costAt(colour, x, y - box.height) + costAt(colour, x, y + box.height)) /
              4;
  place_ = {static_cast<float>(x), static_cast<float>(y)};
  velocity_ = {};
  missed_ = 0;
}

void TemplateFollower::follow(const ColourPlanes& colour, Plane& object) {
  const auto [width, height] = colour[0].size();
  object.assign(colour[0].size(), 0);
  // The longer it has been missed, the further it may be.
  const int reach = parameters_.reach + missed_;
  const int expectedX =
      std::clamp(static_cast<int>(std::lround(place_[0] + velocity_[0])), 0, width - 1);
  const int expectedY =
      std::clamp(static_cast<int>(std::lround(place_[1] + velocity_[1])), 0, height - 1);
  float least = INFINITY;
  std::array best{expectedX, expectedY};
  for (int y = std::max(expectedY - reach, 0); y <= std::min(expectedY + reach, height - 1); ++y) {
    for (int x = std::max(expectedX - reach, 0); x <= std::min(expectedX + reach, width - 1); ++x) {
      const auto stray = static_cast<float>(std::hypot(x - expectedX, y - expectedY));
      const float cost = costAt(colour, x, y) + parameters_.strayCost * stray;
      if (cost >= least) continue;
      least = cost;
      best = {x, y};
    }
  }
  if (costAt(colour, best[0], best[1]) >= (1 - parameters_.leastLikeness) * contrast_) {
    place_ = {static_cast<float>(expectedX), static_cast<float>(expectedY)};
    missed_ = std::min(missed_ + 1, std::max(width, height));
    return;
  }
  for (int part = 0; part < 2; ++part) {
    const auto found = static_cast<float>(best[part]);
    velocity_[part] = missed_ > 0 ? 0 : mix(velocity_[part], found - place_[part], 0.5F);
    place_[part] = found;
  }
  missed_ = 0;
  for (const Node& node : nodes_) {
    const int x = best[0] + node.x;
    const int y = best[1] + node.y;
    if (x >= 0 && x < width && y >= 0 && y < height) object(x, y) = node.weight;
  }
}

}  // namespace govos
