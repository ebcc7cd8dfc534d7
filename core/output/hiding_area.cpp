#include "output/hiding_area.h"

#include "image/picture_reader.h"

namespace govos {

Picture HidingArea::update(std::span<const Picture> masks, float margin, Seconds interval,
                           ThreadPool& pool) {
  constexpr Seconds kHold = 0.2F;
  constexpr float kTouched = 8;  // Of 255.
  const Size grid = workingSize(masks[0], static_cast<int>(kUsualGrid));
  if (left_.size() != grid) left_.assign(grid, 0);
  left_.generate(grid, [&](int i) { return greater(left_[i] - interval, 0); });
  work_.resize(grid);
  for (std::size_t k = 0; k < masks.size(); ++k) {
    resamplers_.at(k).run(masks[k].components[0], masks[k].region, work_, pool);
    left_.generate(grid, [&](int i) { return work_[i] > kTouched ? kHold : left_[i]; });
  }
  work_.generate(grid, [&](int i) { return left_[i] > 0 ? 1.0F : 0.0F; });
  // One more cell, since the area's edge is interpolated.
  const int radius = radiusOn(grid, margin * kUsualGrid) + 1;
  filters_.blur(work_, radius, area_);
  const float halfACell = 0.5F / static_cast<float>((2 * radius + 1) * (2 * radius + 1));
  area_.generate(grid, [&](int i) { return area_[i] > halfACell ? 255.0F : 0.0F; });
  return {.components = {componentOf(area_)}, .region = {0, 0, grid.width, grid.height}};
}

}  // namespace govos
