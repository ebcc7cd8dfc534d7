#include "output/sides.h"

#include "output/finish.h"

namespace govos {
namespace {

constexpr int kSquares = 3;
constexpr int kWeight = 4;

}  // namespace

Rect Sides::pixelsOf(int column, int row) const {
  return {area_.x + column * cell_, area_.y + row * cell_,
          std::min(cell_, area_.width - column * cell_),
          std::min(cell_, area_.height - row * cell_)};
}

void Sides::gather(const Picture& picture, const MaskView& mask, int column, int row) {
  const Rect pixels = pixelsOf(column, row);
  const float each = 1 / static_cast<float>(pixels.size().area());
  std::array<std::array<float, kParts>, 2> sums{};
  for (int y = pixels.y; y < pixels.y + pixels.height; ++y) {
    for (int x = pixels.x; x < pixels.x + pixels.width; ++x) {
      const int level = mask.data[y * mask.stride + x];
      if (level > 10 && level < 245) continue;
      std::array<float, kParts>& sum = sums[level >> 7];
      const Colour colour = samplesAt(picture, x, y);
      for (int c = 0; c < 3; ++c) {
        sum[c] += colour[c];
        sum[kSquares] += colour[c] * colour[c];
      }
      ++sum[kWeight];
    }
  }
  for (int side = 0; side < 2; ++side) {
    for (int k = 0; k < kParts; ++k) parts_[side][k](column, row) = each * sums[side][k];
  }
}

/// Cells well within a side count most, and those that are near before those that are far. A thin
/// part has no such cells, and goes by its own.
void Sides::carryAcross(Side side, int margin) {
  const Size cells = share_.size();
  Filters& filters = filters_[side];
  Plane& core = core_[side];
  std::array<Plane, kParts>& parts = parts_[side];
  filters.blur(share_, margin, core);
  core.generate(cells, [&](int i) {
    return 0.02F + ramp(side == Foreground ? core[i] : 1 - core[i], 0.85F, 1);
  });
  for (int k = 0; k < kParts; ++k) {
    Plane& far = far_[side][k];
    parts[k].generate(cells, [&](int i) { return parts[k][i] * core[i]; });
    filters.blur(parts[k], 3 * margin + 3, far);
    filters.blur(parts[k], margin + 1, parts[k]);
    parts[k].generate(cells,
                      [&](int i) { return greater(parts[k][i], 0) + 0.05F * greater(far[i], 0); });
  }
  for (int k = 0; k < kWeight; ++k)
    parts[k].generate(cells,
                      [&](int i) { return parts[k][i] / greater(parts[kWeight][i], 1e-6F); });
}

bool Sides::measure(const Picture& picture, const MaskView& mask, int cell, int margin,
                    ThreadPool& pool) {
  const Rect box = findObject(mask, 0).box;
  if (box.empty()) return false;
  cell_ = cell;
  const int reach = (3 * margin + 4) * cell;
  // Cells keep their places from frame to frame.
  const int left = std::max(box.x - reach, 0) / cell * cell;
  const int top = std::max(box.y - reach, 0) / cell * cell;
  area_ = {left, top, std::min(box.x + box.width + reach, mask.size.width) - left,
           std::min(box.y + box.height + reach, mask.size.height) - top};
  const Size cells{(area_.width + cell - 1) / cell, (area_.height + cell - 1) / cell};
  share_.resize(cells);
  for (auto& parts : parts_) {
    for (Plane& part : parts) part.assign(cells, 0);
  }
  pool.runBands(cells.height, [&](int first, int last) {
    for (int row = first; row < last; ++row) {
      for (int column = 0; column < cells.width; ++column) {
        const Rect pixels = pixelsOf(column, row);
        int sum = 0;
        for (int y = pixels.y; y < pixels.y + pixels.height; ++y) {
          for (int x = pixels.x; x < pixels.x + pixels.width; ++x)
            sum += mask.data[y * mask.stride + x];
        }
        share_(column, row) =
            static_cast<float>(sum) / static_cast<float>(255 * pixels.size().area());
      }
    }
  });
  filters_[0].blur(share_, 2 * margin + 2, near_);
  pool.runBands(cells.height, [&](int first, int last) {
    for (int i = first * cells.width; i < last * cells.width; ++i) {
      if (std::abs(near_[i] - 0.5F) < 0.4995F)
        gather(picture, mask, i % cells.width, i / cells.width);
    }
  });
  filters_[0].blur(share_, std::max(margin, 1), near_);
  pool.run(2, [&](int side) { carryAcross(static_cast<Side>(side), margin); });
  return true;
}

/// Each corner has the mean of the four cells around it.
Sides::Corners Sides::cornersOf(int column, int row) const {
  Corners corners{};
  for (int corner = 0; corner < 4; ++corner) {
    for (int k = 0; k < 4; ++k) {
      const int x = std::clamp(column + corner % 2 - k % 2, 0, near_.width() - 1);
      const int y = std::clamp(row + corner / 2 - k / 2, 0, near_.height() - 1);
      for (int part = 0; part < 2 * kParts; ++part)
        corners[corner][part] += parts_[part / kParts][part % kParts](x, y) / 4;
      corners[corner].back() += near_(x, y) / 4;
    }
  }
  return corners;
}

Sides::Local Sides::between(const Corners& corners, int x, int y) const {
  const float across = (static_cast<float>(x) + 0.5F) / static_cast<float>(cell_);
  const float down = (static_cast<float>(y) + 0.5F) / static_cast<float>(cell_);
  std::array<float, kValues> values{};
  for (int k = 0; k < kValues; ++k)
    values[k] = mix(mix(corners[0][k], corners[1][k], across),
                    mix(corners[2][k], corners[3][k], across), down);
  Local local{{}, {}, values.back()};
  for (int side = 0; side < 2; ++side) {
    const float* own = &values[side * kParts];
    local.colours[side] = {own[0], own[1], own[2]};
    const float variance = own[kSquares] - own[0] * own[0] - own[1] * own[1] - own[2] * own[2];
    // A side of which nothing was seen may have any colour.
    local.variances[side] = own[kWeight] > 1e-5F ? greater(variance, 0) : 1e12F;
  }
  return local;
}

}  // namespace govos
