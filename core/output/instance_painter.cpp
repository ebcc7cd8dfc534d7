#include "output/instance_painter.h"

#include <climits>
#include <cstring>

namespace govos {

/// Two sweeps give each node the label of the nearest that has distance 0.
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

void InstancePainter::prepare(const Tracker& tracker, float threshold, Plane& labels) {
  const Size grid = labels.size();
  const auto tracks = tracker.tracks();
  int seen = 0;
  int only = 0;
  bool culled = false;
  for (int label = 1; label < std::ssize(tracks); ++label) {
    if (tracks[label].id == 0 || tracks[label].area == 0) continue;
    ++seen;
    only = label;
    culled = culled || !tracks[label].shown;
  }
  distance_.resize(grid);
  if (seen <= 1) return nearest_.assign(grid, only);
  nearest_ = tracker.owners();
  const bool full = seen == Tracker::kMostLabels;
  distance_.generate(grid, [&](int i) {
    return nearest_[i] != 0 || (full && labels[i] > threshold) ? 0 : 2 * kMaxSide;
  });
  spread();
  for (int i = 0; i < grid.area() && culled; ++i) {
    if (nearest_[i] == 0 || !tracks[nearest_[i]].shown) labels[i] = 0;
  }
  // What the edges of the others still draw is theirs.
  if (!culled) return;
  for (int i = 0; i < grid.area(); ++i)
    distance_[i] = tracks[nearest_[i]].shown ? distance_[i] : 2 * kMaxSide;
  spread();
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

void InstancePainter::draw(const Tracker& tracker, const MaskView& mask, Rect box,
                           const MaskView& picture, Rect region, float agreement,
                           Report::State& report) {
  const auto [width, height] = mask.size;
  const Size grid = nearest_.size();
  for (int y = 0; y < height && picture.data != nullptr; ++y)
    std::memset(picture.data + y * picture.stride, 0, width);
  tallies_.fill({0, INT_MAX, 0, INT_MAX, 0});
  const auto pixelOf = [&, right = width](int node) {
    return std::clamp((node * right + grid.width / 2) / grid.width, box.x, box.x + box.width);
  };
  const int firstNode = std::max(box.x * grid.width / width - 1, 0);
  const int lastNode = std::min((box.x + box.width) * grid.width / width + 1, grid.width);
  for (int y = box.y; y < box.y + box.height; ++y) {
    const int* nodes = nearest_.row((2 * y + 1) * grid.height / (2 * height));
    for (int first = firstNode, last = first; first < lastNode; first = last) {
      while (last < lastNode && nodes[last] == nodes[first]) ++last;
      drawRun(mask, picture, y, pixelOf(first),
              last == lastNode ? box.x + box.width : pixelOf(last), nodes[first]);
    }
  }

  report.instances.clear();
  for (int label = 1; label < std::ssize(tracker.tracks()); ++label) {
    const auto [area, left, right, top, bottom] = tallies_[label];
    const Track& track = tracker.tracks()[label];
    if (area == 0) continue;
    report.instances.push_back(
        {.id = track.id,
         .label = label,
         .box = {region.x + left, region.y + top, right - left, bottom - top},
         .area = area,
         .confidence = track.level * agreement,
         .velocityX = 1.0 * track.whole.velocity.x * width / grid.width,
         .velocityY = 1.0 * track.whole.velocity.y * height / grid.height});
  }
  report.overflowed = tracker.overflowed();
}

void InstancePainter::reportChanges(const Tracker& tracker, Seconds interval,
                                    Report::State& report) {
  report.entered.clear();
  report.left.clear();
  for (int label = 1; label < std::ssize(tracker.tracks()); ++label) {
    Listed& listed = listed_[label];
    if (listed.last.id == 0) continue;
    listed.missed = tallies_[label].area > 0 ? 0 : listed.missed + interval;
    if (listed.last.id == tracker.tracks()[label].id &&
        !Tracker::givesUpAfter(listed.missed, interval))
      continue;
    report.left.push_back(listed.last);
    listed = {};
  }
  for (const Instance& instance : report.instances) {
    if (listed_[instance.label].last.id == 0) report.entered.push_back(instance);
    listed_[instance.label].last = instance;
  }
}

}  // namespace govos
