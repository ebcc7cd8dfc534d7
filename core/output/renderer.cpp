#include "output/renderer.h"

#include "output/levels.h"

namespace govos {

void Renderer::dropSpecks(const Placement& placement, float threshold) {
  const Size grid = labels_.size();
  const double least =
      options_.minArea.within(0, placement.visible.size().area()) / placement.pixelsInANode();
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

Object Renderer::draw(const FrameRecord& record, bool again, Effort effort, const Frame& frame,
                      const MaskView& mask, const MaskStyle& style, const MaskView& labelPicture) {
  const auto threshold = static_cast<float>(style.threshold);
  stretch(record.result, labels_);
  if (options_.minArea.value > 0) dropSpecks(record.placement, threshold);
  if (record.pick && !again) tracker_.restart(record.chosen ? &record.pick->owners : nullptr);
  report_.chosen = record.chosen;
  if (tracks() && !again) {
    tracker_.follow({labels_, threshold, record.colour, record.linked ? &record.backward : nullptr,
                     record.frames, record.interval});
    tracker_.show(options_.maxObjects);
  }
  if (tracks()) painter_.prepare(tracker_, threshold, labels_);
  matte_.draw(labels_, record.colour, frame.picture, threshold, mask, pool_);
  if (options_.preset == Preset::Quality && effort == Effort::Full)
    fineEdges_.apply(frame.picture, labels_.size(), mask, pool_);
  priorEdges_.apply(frame.priors, record.priors, record.result.priors, labels_, mask, pool_);
  Object object;
  float level = 0;
  pool_.inParallel([&] { object = findObject(mask); },
                   [&] { level = meanAbove(labels_, threshold); });
  if (options_.identities) {
    painter_.draw(tracker_, mask, object.box, labelPicture, frame.picture.region,
                  record.result.agreement, report_);
    painter_.reportChanges(tracker_, again ? 0 : record.interval, report_);
  }
  if (object.area > 0) {
    object.box.x += frame.picture.region.x;
    object.box.y += frame.picture.region.y;
    object.confidence = level * record.result.agreement;
  }
  finisher_.apply(style, mask);
  return object;
}

}  // namespace govos
