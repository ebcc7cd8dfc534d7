#include "output/instance_painter.h"

#include <climits>

namespace govos {

/// Two sweeps give each node the slot of the nearest that has distance 0.
void InstancePainter::spread() {
  const auto [width, height] = nearest_.size();
  const auto take = [&](int node, int from) {
    if (distance_[from] + 1 >= distance_[node]) return;
    distance_[node] = distance_[from] + 1;
    nearest_[node] = nearest_[from];
  };
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width && y > 0; ++x) take(y * width + x, (y - 1) * width + x);
    for (int x = 1; x < width; ++x) take(y * width + x, y * width + x - 1);
  }
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width && y < height - 1; ++x) take(y * width + x, (y + 1) * width + x);
    for (int x = width - 2; x >= 0; --x) take(y * width + x, y * width + x + 1);
  }
}

bool InstancePainter::prepare(const FrameTracks& tracks, float threshold, Plane& labels) {
  const Size grid = labels.size();
  const std::vector<Sighting>& sightings = tracks.sightings;
  int seen = 0;
  int shown = 0;
  std::uint8_t only = 0;
  for (std::size_t slot = 1; slot < sightings.size(); ++slot) {
    if (sightings[slot].serial == 0 || sightings[slot].area == 0) continue;
    ++seen;
    shown += sightings[slot].shown ? 1 : 0;
    only = sightings[slot].shown ? slot : only;
  }
  if (shown == 0) return false;
  if (seen > 1) {
    nearest_ = tracks.owners;
    // With every slot taken, what has none stays without a label.
    const bool full = seen == UINT8_MAX;
    distance_.generate(grid, [&](int i) {
      return nearest_[i] != 0 || (full && labels[i] > threshold) ? 0 : 2 * kMaxSide;
    });
    spread();
    if (shown == seen) return true;
    for (int i = 0; i < grid.area(); ++i) {
      if (sightings[nearest_[i]].shown) continue;
      labels[i] = 0;
      distance_[i] = 2 * kMaxSide;
    }
  }
  // What the edges of the shown ones draw is theirs.
  shown > 1 ? spread() : nearest_.assign(grid, only);
  return true;
}

void InstancePainter::drawRun(const MaskView& mask, const MaskView& picture, int y, int first,
                              int last, int label) {
  const std::uint8_t* row = mask.data + y * mask.stride;
  int count = 0;
  for (int x = first; x < last; ++x) count += row[x] >> 7;
  if (count == 0) return;
  if (picture.data != nullptr) {
    std::uint8_t* out = picture.data + y * picture.stride;
    const auto value = static_cast<std::uint8_t>(label);
    for (int x = first; x < last; ++x) out[x] = row[x] > 127 ? value : 0;
  }
  Tally& tally = tallies_[label];
  while (first < tally.left && row[first] <= 127) ++first;
  while (last > tally.right && row[last - 1] <= 127) --last;
  tally = {tally.area + count, std::min(tally.left, first), std::max(tally.right, last),
           std::min(tally.top, y), y + 1};
}

void InstancePainter::draw(const FrameTracks& tracks, const MaskView& mask, Rect box,
                           const MaskView& picture, Rect region, float agreement,
                           Report::State& report) {
  const auto [width, height] = mask.size;
  const Size grid = nearest_.size();
  tallies_.fill({0, INT_MAX, 0, INT_MAX, 0});
  const auto pixelOf = [&, right = width](int node) {
    return std::clamp((node * right + grid.width / 2) / grid.width, box.x, box.x + box.width);
  };
  const int firstNode = std::max(box.x * grid.width / width - 1, 0);
  const int lastNode = std::min((box.x + box.width) * grid.width / width + 1, grid.width);
  for (int y = box.y; y < box.y + box.height; ++y) {
    const std::uint8_t* nodes = nearest_.row((2 * y + 1) * grid.height / (2 * height));
    for (int first = firstNode, last = first; first < lastNode; first = last) {
      while (last < lastNode && nodes[last] == nodes[first]) ++last;
      drawRun(mask, picture, y, pixelOf(first),
              last == lastNode ? box.x + box.width : pixelOf(last),
              tracks.sightings[nodes[first]].label);
    }
  }

  for (const Sighting& sighting : tracks.sightings) {
    const auto [area, left, right, top, bottom] = tallies_[sighting.label];
    if (!sighting.shown || area == 0) continue;
    report.instances.push_back(
        {.id = sighting.id,
         .label = sighting.label,
         .box = {region.x + left, region.y + top, right - left, bottom - top},
         .area = area,
         .confidence = sighting.level * agreement,
         .velocityX = 1.0 * sighting.velocity.x * width / grid.width,
         .velocityY = 1.0 * sighting.velocity.y * height / grid.height});
  }
  std::ranges::sort(report.instances, {}, &Instance::label);
  report.overflowed = tracks.overflowed;
}

}  // namespace govos
