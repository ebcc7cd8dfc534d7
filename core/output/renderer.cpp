#include "output/renderer.h"

#include <cstring>

#include "frame/levels.h"

namespace govos {
namespace {

void blank(const MaskView& picture) {
  for (int y = 0; y < picture.size.height && picture.data != nullptr; ++y)
    std::memset(picture.data + y * picture.stride, 0, picture.size.width);
}

}  // namespace

Object Renderer::drawObjects(const FrameRecord& record, Effort effort, const Canvas& canvas) {
  const Picture& picture = canvas.frame.picture;
  const MaskView& mask = canvas.mask;
  const auto threshold = static_cast<float>(canvas.style.threshold);
  matte_.draw(labels_, record.colour, picture, threshold, mask, pool_);
  if (preset_ >= Preset::Quality && allowanceOf(effort).fineEdges)
    fineEdges_.apply(picture, labels_.size(), mask, pool_);
  priorEdges_.apply(canvas.frame.priors, record.priors, record.result.priors, labels_, mask, pool_);
  Object object;
  float level = 0;
  pool_.inParallel([&] { object = findObject(mask); },
                   [&] { level = meanAbove(labels_, threshold); });
  if (canvas.report != nullptr) {
    painter_.draw(record.tracks, mask, object.box, canvas.labels, picture.region,
                  record.result.agreement, *canvas.report);
  }
  if (object.area > 0) {
    object.box.x += picture.region.x;
    object.box.y += picture.region.y;
    object.confidence = level * record.result.agreement;
  }
  return object;
}

Object Renderer::draw(const FrameRecord& record, Effort effort, const Canvas& canvas) {
  labels_ = record.result.labels;
  blank(canvas.labels);
  Object object;
  if (painter_.prepare(record.tracks, static_cast<float>(canvas.style.threshold), labels_)) {
    object = drawObjects(record, effort, canvas);
  } else {
    blank(canvas.mask);
  }
  finisher_.apply(canvas.style, canvas.mask);
  return object;
}

}  // namespace govos
