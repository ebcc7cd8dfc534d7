#pragma once

#include <algorithm>

#include "govos/types.h"

namespace govos {

/// The smallest rectangle that holds both. An empty one doesn't count.
inline Rect unionOf(Rect a, Rect b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  const int left = std::min(a.x, b.x);
  const int top = std::min(a.y, b.y);
  return {left, top, std::max(a.x + a.width, b.x + b.width) - left,
          std::max(a.y + a.height, b.y + b.height) - top};
}

inline bool overlap(Rect a, Rect b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/// Grows a rectangle about its middle to at least that size, and moves it into the grid.
inline Rect widened(Rect rect, Size least, Size grid) {
  const auto widen = [](int& start, int& length, int shortest, int limit) {
    const int longer = std::min(std::max(length, shortest), limit);
    start = std::clamp(start - (longer - length) / 2, 0, limit - longer);
    length = longer;
  };
  widen(rect.x, rect.width, least.width, grid.width);
  widen(rect.y, rect.height, least.height, grid.height);
  return rect;
}

}  // namespace govos
