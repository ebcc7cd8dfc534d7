#include "sam/sam_view.h"

#include "appearance/view.h"
#include "image/filters.h"
#include "image/rects.h"

namespace govos {

SamView::SamView(const Sam& sam, const FrameRecord& record, Rect object, ThreadPool& pool)
    : sam_(sam),
      pool_(pool),
      grid_(record.placement.grid),
      nodes_{0, 0, grid_.width, grid_.height} {
  constexpr float kMargin = 2;      // The view's side, against the object's longer one.
  constexpr float kLeastSide = 60;  // Nodes.
  if (!object.empty()) {
    const int side = std::max(
        static_cast<int>(kMargin * static_cast<float>(std::max(object.width, object.height))),
        radiusOn(grid_, kLeastSide));
    nodes_ = widened(object, {side, side}, grid_);
  }
  Tensor rgb;
  ViewReader().readRgb(partOf(record.picture.view(), grid_, nodes_), sam.size(), pool, rgb);
  features_ = sam.encode(rgb);
}

/// The logits are enlarged first, so that each node gets the share of it that the outline encloses.
Plane SamView::maskOf(const Sam::Answer& answer) const {
  Plane mask(grid_);
  if (!answer.present) return mask;
  Plane fine({2 * nodes_.width, 2 * nodes_.height});
  Resampler().run(componentOf(answer.logits), {0, 0, answer.logits.width(), answer.logits.height()},
                  fine, pool_);
  fine.generate(fine.size(), [&](int i) { return logistic(2 * fine[i]); });
  Plane shares(nodes_.size());
  halveRows(fine, 0, nodes_.height, shares);
  for (int y = 0; y < nodes_.height; ++y)
    std::copy_n(shares.row(y), nodes_.width, &mask(nodes_.x, nodes_.y + y));
  return mask;
}

Plane SamView::logitsOf(const Plane& mask) const {
  Plane logits(nodes_.size());
  for (int y = 0; y < nodes_.height; ++y) {
    for (int x = 0; x < nodes_.width; ++x) logits(x, y) = mask(nodes_.x + x, nodes_.y + y) - 0.5F;
  }
  return logits;
}

Sam::Answers SamView::prompt(Rect box) const {
  const auto click = [&](double x, double y, Sam::Click::Kind kind) {
    return Sam::Click{static_cast<float>((x - nodes_.x) / nodes_.width),
                      static_cast<float>((y - nodes_.y) / nodes_.height), kind};
  };
  if (box.size().area() == 1)
    return sam_.prompt(features_, std::array{click(box.x + 0.5, box.y + 0.5, Sam::Click::On)});
  return sam_.prompt(
      features_, std::array{click(box.x, box.y, Sam::Click::FirstCorner),
                            click(box.x + box.width, box.y + box.height, Sam::Click::LastCorner)});
}

}  // namespace govos
