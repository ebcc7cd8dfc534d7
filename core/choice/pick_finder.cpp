#include "choice/pick_finder.h"

#include "image/sums.h"

namespace govos {

void countColours(const PlaneOf<int>& bins, const Plane& weights, Histogram& colours) {
  colours.clear();
  for (int i = 0; i < bins.area(); ++i) {
    if (weights[i] > 0.01F) colours.add(bins[i], weights[i]);
  }
  colours.normalise();
}

void PickFinder::hintAt(const Mark& pick, Plane& hint) {
  hint = pick.cover;
  if (pick.kind == Selection::Mask) return;
  const Rect box = pick.box;
  const auto halfOf = [&](int side) {
    return static_cast<float>(
               pick.kind == Selection::Point ? std::min(hint.width(), hint.height()) / 16 : side) /
           2;
  };
  for (int y = 0; y < hint.height(); ++y) {
    for (int x = 0; x < hint.width(); ++x) {
      const float across =
          static_cast<float>(2 * (x - box.x) + 1 - box.width) / 2 / halfOf(box.width);
      const float down =
          static_cast<float>(2 * (y - box.y) + 1 - box.height) / 2 / halfOf(box.height);
      hint(x, y) = ramp(std::sqrt(across * across + down * down), 1.1F, 0.6F);
    }
  }
}

/// Colours that are commoner inside than around, in turn with the outline that they give. Motion
/// and the networks count as far as they fill the box and stay in it.
void PickFinder::inBox(const Clues& clues, Plane& object) {
  constexpr int kRounds = 3;
  const Plane& box = clues.pick.cover;
  const Size grid = box.size();
  const float area = sumOf(box);
  hintAt(clues.pick, middle_);
  filters_.blur(box, static_cast<int>(std::sqrt(area) / 3) + 2, around_);
  around_.generate(grid, [&](int i) { return around_[i] > 0.01F ? 1.0F : 0.0F; });
  const auto fitOf = [&](const Plane& plane) {
    const float within = dot(plane, box);
    return ramp(within / area, 0.05F, 0.2F) *
           ramp(within / (dot(plane, around_) + 1e-3F), 0.5F, 0.8F);
  };
  // The weights of the votes, against 1 for colour.
  const float seen = 3.0F * fitOf(clues.seen);
  const float moving = 5.0F * fitOf(clues.moving);
  constexpr float kMiddle = 0.3F;
  object = middle_;
  for (int round = 0; round < kRounds; ++round) {
    work_.generate(grid,
                   [&](int i) { return around_[i] * (1 - (round == 0 ? box[i] : object[i])); });
    countColours(clues.bins, object, inside_);
    countColours(clues.bins, work_, outside_);
    work_.generate(grid, [&](int i) { return leaning(inside_, outside_, clues.bins[i]); });
    filters_.blur(work_, 1, work_);
    object.generate(grid, [&](int i) {
      const float votes =
          work_[i] + kMiddle * middle_[i] + seen * clues.seen[i] + moving * clues.moving[i];
      return box[i] * ramp(votes / (1 + kMiddle + seen + moving), 0.4F, 0.6F);
    });
  }
  if (sumOf(object) < 0.05F * area) object = middle_;
}

bool PickFinder::regionAt(const Plane& plane, int node, Plane& object) {
  regions_.find(plane);
  const int wanted = regions_[node];
  if (wanted != 0)
    object.generate(plane.size(), [&](int i) { return regions_[i] == wanted ? 1.0F : 0.0F; });
  return wanted != 0;
}

/// The thing there, or else what moves there, or else all whose colour runs on to the point more
/// easily than to the border.
void PickFinder::atPoint(const Clues& clues, Plane& object) {
  const Size grid = clues.bins.size();
  const int node = clues.pick.box.y * grid.width + clues.pick.box.x;
  if (regionAt(clues.seen, node, object) || regionAt(clues.moving, node, object)) return;
  for (int c = 0; c < 3; ++c) {
    filters_.blur(clues.colour[c], 1, work_);
    barrier_.setChannel(c, work_, c == 0 ? 0.5F : 2, kColourMiddle);
  }
  barrier_.measure(clues.pick.cover, middle_);
  work_.assign(grid, 0);
  markBorder(clues.pick.cover, 0.5F, work_);
  barrier_.measure(work_, around_);
  work_.generate(grid, [&](int i) { return middle_[i] < around_[i] || i == node ? 1.0F : 0.0F; });
  regionAt(work_, node, object);
}

void PickFinder::find(const Clues& clues, Plane& object) {
  if (clues.pick.kind == Selection::Box) return inBox(clues, object);
  if (clues.pick.kind == Selection::Point) return atPoint(clues, object);
  object = clues.pick.cover;
}

}  // namespace govos
