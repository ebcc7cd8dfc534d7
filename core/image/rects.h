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

}  // namespace govos
