#include "appearance/framing.h"

#include "image/rects.h"

namespace govos {
namespace {

constexpr std::size_t kMostViews = 3;
constexpr float kLeastShare = 0.2F;  // Of the tokens, for one view.

Rect closeUpOf(Rect box, Size grid) {
  constexpr float kMargin = 0.3F;   // On each side, as a share of the object's size.
  constexpr float kLeastSide = 24;  // Nodes. A smaller view shows too little around a thing.
  const auto more =
      static_cast<int>(2 * kMargin * std::sqrt(static_cast<float>(box.size().area())));
  const int least = std::max(radiusOn(grid, kLeastSide), 2);
  return widened(box, {std::max(box.width + more, least), std::max(box.height + more, least)},
                 grid);
}

Target joined(const Target& a, const Target& b) {
  return {.box = unionOf(a.box, b.box), .weight = a.weight + b.weight};
}

/// What two groups of targets gain by sharing a view. A view has tokens by its weight, and each
/// target counts the logarithm of how finely it is seen.
float gainOfSharing(const Target& a, const Target& b, float totalWeight, Size grid) {
  const auto worth = [grid](const Target& group) {
    return group.weight *
           std::log(group.weight / static_cast<float>(closeUpOf(group.box, grid).size().area()));
  };
  return worth(joined(a, b)) - worth(a) - worth(b) + kLeastShare * totalWeight;
}

}  // namespace

Rect boxOf(std::span<const Target> targets) {
  Rect box;
  for (const Target& target : targets) box = unionOf(box, target.box);
  return box;
}

Rect boxOf(std::span<const Framing> views) {
  Rect box;
  for (const Framing& view : views) box = unionOf(box, view.nodes);
  return box;
}

std::vector<Framing> frameTargets(std::span<const Target> targets, int tokens, Size grid) {
  std::vector<Target> waiting(targets.begin(), targets.end());
  std::ranges::stable_sort(waiting, std::greater(), &Target::weight);
  float total = 0;
  for (const Target& target : targets) total += target.weight;
  std::vector<Target> groups;
  const auto joinBestPair = [&] {
    float most = groups.size() > kMostViews ? -INFINITY : 0;
    std::pair<std::size_t, std::size_t> best;
    for (std::size_t a = 0; a < groups.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const float gain = gainOfSharing(groups[a], groups[b], total, grid);
        if (gain > most) std::tie(most, best) = std::pair(gain, std::pair(a, b));
      }
    }
    if (best.first == 0) return false;
    groups[best.second] = joined(groups[best.first], groups[best.second]);
    groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(best.first));
    return true;
  };
  for (const Target& target : waiting) {
    groups.push_back(target);
    while (joinBestPair()) {
    }
  }
  std::vector<Framing> views;
  for (const Target& group : groups) {
    // Each further view brings half of its least tokens with it.
    const auto others = static_cast<float>(groups.size() - 1);
    const float share =
        kLeastShare + (1 - kLeastShare - others * kLeastShare / 2) * group.weight / total;
    views.push_back({closeUpOf(group.box, grid),
                     static_cast<int>(std::lround(share * static_cast<float>(tokens)))});
  }
  return views;
}

Framing glanceAt(Rect box, int tokens, Size grid) {
  return {closeUpOf(box, grid), static_cast<int>(kLeastShare * static_cast<float>(tokens))};
}

}  // namespace govos
