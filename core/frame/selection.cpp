#include "frame/selection.h"

#include <string>

#include "image/filters.h"

namespace govos {
namespace {

std::string describe(const Selection& selection) {
  const Rect box = selection.box;
  const std::string corner = std::to_string(box.x) + "," + std::to_string(box.y);
  return selection.kind == Selection::Point
             ? "point " + corner
             : "box " + corner + "," + std::to_string(box.width) + "," + std::to_string(box.height);
}

Rect nodesUnder(const Selection& selection, const Placement& placement) {
  const auto along = [&](double start, double length, int origin, int pixels, int nodes) {
    const auto nodeAt = [&](double pixel) { return (pixel - origin) * nodes / pixels; };
    if (nodeAt(start + length) <= 0 || nodeAt(start) >= nodes) {
      const Rect picture = placement.visible;
      throw Error("select: The " + describe(selection) + " lies outside the picture, which is " +
                  std::to_string(picture.width) + "x" + std::to_string(picture.height) +
                  (picture == placement.region ? "." : " with its bars."));
    }
    const auto first = static_cast<int>(std::clamp(nodeAt(start) + 0.25, 0.0, nodes - 1.0));
    return std::pair(first, static_cast<int>(std::clamp(nodeAt(start + length) + 0.75, first + 1.0,
                                                        1.0 * nodes)) -
                                first);
  };
  const auto [box, region] = std::pair(selection.box, placement.region);
  const auto [x, width] = along(box.x, box.width, region.x, region.width, placement.grid.width);
  const auto [y, height] = along(box.y, box.height, region.y, region.height, placement.grid.height);
  return {x, y, width, height};
}

/// Each node looks at 4x4 places.
void sample(const PlaneOf<std::uint8_t>& labels, const Placement& placement, Pick& pick) {
  constexpr int kSide = 4;
  Placement fine = placement;
  fine.grid = {kSide * placement.grid.width, kSide * placement.grid.height};
  const auto along = [](double pixel, int origin, int pixels, int length) {
    return std::clamp(static_cast<int>((pixel - origin) * length / pixels), 0, length - 1);
  };
  const Rect whole = placement.visible;
  pick.owners.assign(placement.grid, 0);
  for (int y = 0; y < fine.grid.height; ++y) {
    const std::uint8_t* row =
        labels.row(along(fine.pixelY(y), whole.y, whole.height, labels.height()));
    for (int x = 0; x < fine.grid.width; ++x) {
      const int label = row[along(fine.pixelX(x), whole.x, whole.width, labels.width())];
      if (label == 0) continue;
      pick.cover(x / kSide, y / kSide) += 1.0F / (kSide * kSide);
      pick.owners(x / kSide, y / kSide) = label;
    }
  }
}

}  // namespace

void Pick::place(const Selection& selection, const Placement& placement) {
  kind = selection.kind;
  cover.assign(placement.grid, 0);
  owners.assign(placement.grid, 1);
  if (kind == Selection::Mask) {
    sample(selection.labels, placement, *this);
    box = boxAbove(cover, 0);
  } else if (kind != Selection::Movers) {
    box = nodesUnder(selection, placement);
    for (int y = box.y; y < box.y + box.height; ++y) std::fill_n(&cover(box.x, y), box.width, 1.0F);
  }
}

}  // namespace govos
