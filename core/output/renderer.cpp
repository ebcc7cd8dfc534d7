#include "output/renderer.h"

#include "output/levels.h"

namespace govos {

void Renderer::dropSpecks(const Placement& placement, float threshold) {
  const Size grid = labels_.size();
  const double least =
      minArea_.within(0, placement.visible.size().area()) / placement.pixelsInANode();
  work_.generate(grid, [&](int i) { return labels_[i] > threshold ? 1.0F : 0.0F; });
  sizes_.assign(regions_.find(work_) + 1, 0);
  for (int i = 0; i < grid.area(); ++i) ++sizes_[regions_[i]];
  for (int i = 0; i < grid.area(); ++i) work_[i] = sizes_[regions_[i]] >= least ? work_[i] : 0;
  // What is kept needs the fainter labels around it, which shape its edge.
  filters_.blur(work_, 2, work_);
  for (int i = 0; i < grid.area(); ++i) {
    if (work_[i] < 0.01F || (regions_[i] != 0 && sizes_[regions_[i]] < least)) labels_[i] = 0;
  }
}

Object Renderer::draw(const Outcome& outcome, const Frame& frame, const MaskView& mask,
                      const MaskStyle& style) {
  const auto threshold = static_cast<float>(style.threshold);
  stretch(outcome.verdict, labels_);
  if (minArea_.value > 0) dropSpecks(outcome.placement, threshold);
  matte_.draw(labels_, outcome.colour, frame.picture, threshold, tuning_, mask, pool_);
  priorEdges_.apply(frame.priors, outcome.priors, outcome.verdict.priors, labels_, tuning_, mask,
                    pool_);
  Object object;
  float level = 0;
  pool_.inParallel([&] { object = findObject(mask); },
                   [&] { level = meanAbove(labels_, threshold); });
  if (object.area > 0) {
    object.box.x += frame.picture.region.x;
    object.box.y += frame.picture.region.y;
    object.confidence = level * outcome.verdict.agreement;
  }
  finisher_.apply(style, mask);
  return object;
}

}  // namespace govos
