#include "image/warp.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/warp.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void warpRows(const Plane& source, const VectorPlanes& flow, Plane& result) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  const int width = source.width();
  const int height = source.height();
  const auto inside = [&](auto place, int length) HWY_ATTR {
    return hn::Min(hn::Max(place, hn::Zero(d)), hn::Set(d, static_cast<float>(length) - 1.001F));
  };
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; column += static_cast<int>(hn::Lanes(d))) {
      const auto columns = hn::ConvertTo(d, hn::Add(hn::Iota(di, 0), hn::Set(di, column)));
      const auto x = inside(hn::Add(columns, hn::LoadU(d, flow[0].row(row) + column)), width);
      const auto y = inside(
          hn::Add(hn::Set(d, static_cast<float>(row)), hn::LoadU(d, flow[1].row(row) + column)),
          height);
      const auto left = hn::ConvertTo(di, x);
      const auto top = hn::ConvertTo(di, y);
      const auto index = hn::Add(hn::Mul(top, hn::Set(di, width)), left);

      // Flow is smooth, so neighbours mostly arrive side by side, and need no gather.
      const int first = hn::GetLane(index);
      const bool together =
          hn::AllTrue(di, hn::Eq(hn::Sub(index, hn::Iota(di, 0)), hn::Set(di, first)));
      const auto load = [&](int offset) HWY_ATTR {
        const float* values = source.data() + offset;
        return together ? hn::LoadU(d, values + first) : hn::GatherIndex(d, values, index);
      };
      const auto across = [&](int offset) HWY_ATTR {
        const auto near = load(offset);
        return hn::MulAdd(hn::Sub(load(offset + 1), near), hn::Sub(x, hn::ConvertTo(d, left)),
                          near);
      };
      const auto upper = across(0);
      // What spills past a row's end is overwritten by the next row.
      hn::StoreU(
          hn::MulAdd(hn::Sub(across(width), upper), hn::Sub(y, hn::ConvertTo(d, top)), upper), d,
          result.row(row) + column);
    }
  }
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(warpRows);

void warp(const Plane& source, const VectorPlanes& flow, Plane& result) {
  result.resize(source.size());
  HWY_DYNAMIC_DISPATCH(warpRows)(source, flow, result);
}

}  // namespace govos
#endif
