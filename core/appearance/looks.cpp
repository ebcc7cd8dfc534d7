#include "appearance/looks.h"

namespace govos {

Looks looksAt(std::span<const ReadyView> views, int x, int y) {
  Looks looks;
  float total = 0;
  for (const auto& [key, view, recency] : views) {
    const int token = key->tokenAt(*view, x, y);
    if (token < 0) continue;
    const float tokens = 1 / (view->nodesPerToken() * view->nodesPerToken());
    // Closer views count more, and so does each against the older ones, which come first.
    const float* shares = view->result().looks.at(token);
    total = total / 2 + tokens;
    for (int k = 0; k < kLooks; ++k)
      looks.shares[k] = mix(looks.shares[k], shares[k], tokens / total);
    looks.tokens = greater(looks.tokens, tokens);
  }
  return looks;
}

void LooksPlane::take(std::span<const ReadyView> views, Size grid) {
  samples_.resize({(grid.width + kStride - 1) / kStride, (grid.height + kStride - 1) / kStride});
  for (int y = 0; y < samples_.height(); ++y) {
    for (int x = 0; x < samples_.width(); ++x)
      samples_(x, y) = govos::looksAt(views, kStride * x, kStride * y);
  }
}

}  // namespace govos
