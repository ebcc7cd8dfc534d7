#include "graph/backward_pass.h"

#include "image/sums.h"
#include "image/warp.h"

namespace govos {

bool BackwardPass::revise(View& view, bool last) {
  constexpr Seconds kMemory = 0.13F;
  const float rate = rateOver(interval_, kMemory);
  const Size grid = view.labels.size();
  if (last) {
    known_.assign(grid, 0);
    later_ = view.colour;
    return false;
  }
  change_.assign(grid, 0);
  for (int c = 0; c < 3; ++c) {
    warp(later_[c], view.flow, work_);
    change_.generate(grid,
                     [&](int i) { return change_[i] + std::abs(work_[i] - view.colour[c][i]); });
  }
  later_ = view.colour;
  warp(known_, view.flow, carried_);
  carried_.generate(grid,
                    [&](int i) { return carried_[i] * view.open[i] * ramp(change_[i], 40, 20); });
  // Where the frame's own labels have most of the object, they know better.
  const float found = ramp(dot(carried_, view.labels) / (sumOf(carried_) + 1e-3F), 0.3F, 0.7F);
  known_.generate(grid, [&](int i) {
    const float known =
        mix(carried_[i], view.labels[i], view.labels[i] > carried_[i] ? rate : rate * found);
    // Sharpened, or all the warping would wear it away.
    const float sharp = mix(known, ramp(known, 0.2F, 0.8F), 0.3F * (1 - found));
    return sharp < 0.01F ? 0 : sharp;
  });
  if (found == 1 || sumOf(carried_) < 1) return false;
  view.seed.generate(grid, [&](int i) { return greater(view.seed[i], (1 - found) * carried_[i]); });
  return true;
}

}  // namespace govos
