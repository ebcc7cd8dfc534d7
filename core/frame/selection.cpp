#include "frame/selection.h"

#include <map>
#include <string>

#include "image/filters.h"
#include "image/rects.h"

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

/// Makes a part for each label of a new object's mask, or one for all of a correction's. Each node
/// looks at 4x4 places.
void sample(const Selection& selection, const Placement& placement, Pick& pick) {
  constexpr int kSide = 4;
  Placement fine = placement;
  fine.grid = {kSide * placement.grid.width, kSide * placement.grid.height};
  const auto along = [](double pixel, int origin, int pixels, int length) {
    return std::clamp(static_cast<int>((pixel - origin) * length / pixels), 0, length - 1);
  };
  const Rect whole = placement.visible;
  const PlaneOf<std::uint8_t>& labels = selection.labels;
  std::map<int, Plane> covers;
  for (int y = 0; y < fine.grid.height; ++y) {
    const std::uint8_t* row =
        labels.row(along(fine.pixelY(y), whole.y, whole.height, labels.height()));
    for (int x = 0; x < fine.grid.width; ++x) {
      const int label = row[along(fine.pixelX(x), whole.x, whole.width, labels.width())];
      if (label == 0) continue;
      const int slot = selection.label + (selection.role == Prompt::Object ? label - 1 : 0);
      if (slot > UINT8_MAX) throw Error("select: The objects need more than 255 labels.");
      covers.try_emplace(slot, placement.grid).first->second(x / kSide, y / kSide) +=
          1.0F / (kSide * kSide);
      pick.owners(x / kSide, y / kSide) = slot;
    }
  }
  for (auto& [slot, cover] : covers) {
    const Rect box = boxAbove(cover, 0);
    pick.parts.push_back({{Selection::Mask, box, std::move(cover)}, selection.role, slot});
  }
}

}  // namespace

Selection::Selection(const Prompt& prompt)
    : kind(std::array{Point, Box, Mask}.at(prompt.kind)),
      role(prompt.role),
      label(prompt.label),
      box(kind == Point ? Rect{prompt.box.x, prompt.box.y, 1, 1} : prompt.box) {
  if (label < 1 || label > UINT8_MAX) throw Error("select: A label must be 1 to 255.");
  if (kind == Box && box.empty()) throw Error("select: The box is empty.");
  if (kind != Mask) return;
  const MaskView& mask = prompt.mask;
  const auto [width, height] = mask.size;
  if (mask.data == nullptr || std::min(width, height) < 1 || std::max(width, height) > kMaxSide)
    throw Error("select: The mask is not within 1x1 to 8192x8192.");
  labels.resize(mask.size);
  for (int y = 0; y < height; ++y) std::copy_n(mask.data + y * mask.stride, width, labels.row(y));
}

void Pick::place(std::span<const Selection> selections, const Placement& placement) {
  compound = adds || selections.size() > 1;
  kind = compound ? Selection::Mask : selections.empty() ? Selection::Movers : selections[0].kind;
  cover.assign(placement.grid, 0);
  owners.assign(placement.grid,
                kind == Selection::Point || kind == Selection::Box ? selections[0].label : 0);
  for (const Selection& selection : selections) {
    if (selection.kind == Selection::Mask) {
      sample(selection, placement, *this);
      continue;
    }
    const Rect nodes = nodesUnder(selection, placement);
    Plane inside(placement.grid);
    for (int y = nodes.y; y < nodes.y + nodes.height; ++y)
      std::fill_n(&inside(nodes.x, y), nodes.width, 1.0F);
    parts.push_back({{selection.kind, nodes, std::move(inside)}, selection.role, selection.label});
  }
  if (compound) {
    owners.assign(placement.grid, 0);
    box = {0, 0, placement.grid.width, placement.grid.height};
    return;
  }
  for (const Part& part : parts) {
    box = unionOf(box, part.box);
    cover.generate(placement.grid, [&](int i) { return cover[i] + part.cover[i]; });
  }
}

}  // namespace govos
