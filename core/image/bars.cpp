#include "image/bars.h"

#include <cstdlib>

#include "image/picture_reader.h"

namespace govos {
namespace {

constexpr float kBlack = 0.035F;     // Brightness; leaves room for compression noise.
constexpr int kSamples = 48;         // Along a line.
constexpr float kSpecks = 0.05F;     // The share of a bar's line that may be lit.
constexpr float kSharpEdge = 0.55F;  // The share that is lit just inside a bar...
constexpr float kWholeEdge = 0.8F;   // ...and just inside one whose twin cannot be seen.
constexpr float kSubtitles = 0.3F;   // The share that may be lit before known bars are given up.
constexpr int kLeastBar = 4;         // Pixels.
constexpr int kSettleFrames = 12;    // Before new bars are believed in the middle of a stream.

enum class Axis { Rows, Columns };

/// The share of one row or column of `area` that is not black.
float litShare(const Picture& picture, Rect area, Axis axis, int line) {
  int lit = 0;
  for (int i = 0; i < kSamples; ++i) {
    const auto along = [i](int length) { return (2 * i + 1) * length / (2 * kSamples); };
    const int x = area.x + (axis == Axis::Rows ? along(area.width) : line);
    const int y = area.y + (axis == Axis::Rows ? line : along(area.height));
    lit += brightnessAt(picture, x, y) > kBlack ? 1 : 0;
  }
  return static_cast<float>(lit) / kSamples;
}

/// Bars come in equal pairs and end at a straight edge, which tells them from a dark scene.
Rect withoutBars(const Picture& picture, Rect area, Axis axis) {
  const int length = axis == Axis::Rows ? area.height : area.width;
  const int most = length * 2 / 5;
  const auto lit = [&](int line) { return litShare(picture, area, axis, line); };
  int before = 0;
  int after = 0;
  while (before < most && lit(before) <= kSpecks) ++before;
  while (after < most && lit(length - 1 - after) <= kSpecks) ++after;
  if (std::min(before, after) < kLeastBar || std::min(before, after) == most) return area;
  // A picture that is dark along one edge makes that bar look the wider.
  const bool equal = std::abs(before - after) <= 2 + length / 50;
  if (!equal) before = after = std::min(before, after);
  if (std::max(lit(before + 2), lit(length - 3 - after)) < (equal ? kSharpEdge : kWholeEdge))
    return area;
  (axis == Axis::Rows ? area.y : area.x) += before;
  (axis == Axis::Rows ? area.height : area.width) -= before + after;
  return area;
}

bool barsHold(const Picture& picture, Rect inner) {
  const Rect& outer = picture.region;
  const auto dark = [&](Axis axis, int bar, int length) {
    const int line = bar * 3 / 4;
    return bar == 0 || std::max(litShare(picture, outer, axis, line),
                                litShare(picture, outer, axis, length - 1 - line)) <= kSubtitles;
  };
  return dark(Axis::Rows, inner.y - outer.y, outer.height) &&
         dark(Axis::Columns, inner.x - outer.x, outer.width);
}

}  // namespace

Rect BarFinder::inner(const Picture& picture) {
  const Rect& outer = picture.region;
  const bool fresh = outer != outer_;
  if (!fresh && inner_ != outer && barsHold(picture, inner_)) return inner_;

  const Rect found = withoutBars(picture, withoutBars(picture, outer, Axis::Rows), Axis::Columns);
  candidateFrames_ = found == candidate_ ? candidateFrames_ + 1 : 1;
  candidate_ = found;
  if (fresh || inner_ != outer || candidateFrames_ >= kSettleFrames) inner_ = found;
  outer_ = outer;
  return inner_;
}

}  // namespace govos
