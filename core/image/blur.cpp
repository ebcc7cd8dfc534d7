// Filters::blur(), for each instruction set.
#include "image/filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/blur.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// 1 / the number of nodes within `radius` of one, along a line.
HWY_INLINE float shareAt(int at, int radius, int length) {
  return 1 / static_cast<float>(std::min(at + radius, length - 1) - std::max(at - radius, 0) + 1);
}

/// Sets `sums` to `above` plus the means along a row, which `line` holds between margins of zeros.
HWY_INLINE void blurRow(const float* line, const float* shares, int width, int radius,
                        const float* above, float* sums) {
  const hn::ScalableTag<float> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  for (int x = 0; x < width; x += 2 * lanes) {
    auto left = hn::LoadU(d, line + x);
    auto right = hn::LoadU(d, line + x + lanes);
    for (const float* at = line + x + 1; at < line + x + 2 * radius; at += 2) {
      left = hn::Add(left, hn::Add(hn::LoadU(d, at), hn::LoadU(d, at + 1)));
      right = hn::Add(right, hn::Add(hn::LoadU(d, at + lanes), hn::LoadU(d, at + lanes + 1)));
    }
    const auto store = [&](auto sum, int i) HWY_ATTR {
      hn::StoreU(hn::MulAdd(sum, hn::LoadU(d, shares + i), hn::LoadU(d, above + i)), d, sums + i);
    };
    store(left, x);
    store(right, x + lanes);
  }
}

void blurPlane(const Plane& source, int radius, Plane& lines, Plane& sums, Plane& result) {
  const auto [width, height] = source.size();
  const hn::ScalableTag<float> d;
  const int span = 2 * static_cast<int>(hn::Lanes(d));
  const int pitch = (width / span + 1) * span;
  // Two lines take turns, so that the stores to one are done before it is loaded askew.
  lines.assign({pitch + 2 * radius, 3}, 0);
  float* shares = lines.row(2);
  for (int x = 0; x < width; ++x) shares[x] = shareAt(x, radius, width);

  // Row y + 1 of `sums` adds up the blurred rows down to y.
  sums.resize({pitch, height + 1});
  std::fill_n(sums.row(0), pitch, 0.0F);
  for (int y = 0; y <= height; ++y) {
    if (y < height) std::copy_n(source.row(y), width, lines.row(y % 2) + radius);
    if (y > 0) blurRow(lines.row(1 - y % 2), shares, width, radius, sums.row(y - 1), sums.row(y));
  }

  result.resize(source.size());
  for (int y = 0; y < height; ++y) {
    const float* top = sums.row(std::max(y - radius, 0));
    const float* bottom = sums.row(std::min(y + radius + 1, height));
    const auto share = hn::Set(d, shareAt(y, radius, height));
    // What spills past a row's end is overwritten by the next row.
    float* out = result.row(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      hn::StoreU(hn::Mul(hn::Sub(hn::LoadU(d, bottom + x), hn::LoadU(d, top + x)), share), d,
                 out + x);
    }
  }
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(blurPlane);

void Filters::blur(const Plane& source, int radius, Plane& result) {
  HWY_DYNAMIC_DISPATCH(blurPlane)(source, radius, lines_, sums_, result);
}

}  // namespace govos
#endif
