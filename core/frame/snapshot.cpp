#include "frame/snapshot.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "frame/snapshot.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;

template <int kByte>
HWY_INLINE hn::Vec<FloatTag> unpack(hn::Vec<IntTag> pixels) {
  return hn::ConvertTo(FloatTag(),
                       hn::And(hn::ShiftRight<8 * kByte>(pixels), hn::Set(IntTag(), 255)));
}

/// Two pixels in each lane.
HWY_INLINE hn::Vec<IntTag> loadPairs(const std::uint8_t* pixels) {
  const hn::Rebind<std::uint16_t, IntTag> pairs;
  return hn::PromoteTo(IntTag(), hn::LoadU(pairs, reinterpret_cast<const std::uint16_t*>(pixels)));
}

HWY_INLINE hn::Vec<FloatTag> between(hn::Vec<FloatTag> a, hn::Vec<FloatTag> b,
                                     hn::Vec<FloatTag> share) {
  return hn::MulAdd(hn::Sub(b, a), share, a);
}

/// A node's 2x2 pixels all move alike, so their bilinear samples come from one block of 3x3.
void warpErrorRows(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
                   Plane& error) {
  const FloatTag d;
  const IntTag di;
  const auto [width, height] = source.grid();
  const int stride = 2 * width;
  const auto exposure = hn::Set(d, (target.meanLuma + 1) / (source.meanLuma + 1));
  const auto lastX = hn::Set(d, static_cast<float>(2 * width - 2));
  const auto lastY = hn::Set(d, static_cast<float>(2 * height - 2));
  const auto inStep = hn::ShiftLeft<1>(hn::Iota(di, 0));
  const std::uint8_t* to = target.luma.data();
  for (int row = 0; row < height; ++row) {
    const std::uint8_t* from = source.luma.row(2 * row);
    const float* flowX = flow[0].row(row);
    const float* flowY = flow[1].row(row);
    float* out = error.row(row);
    for (int column = 0; column < width; column += static_cast<int>(hn::Lanes(d))) {
      const auto place = [&](auto node, const float* part, auto last) HWY_ATTR {
        const auto moved = hn::Add(node, hn::LoadU(d, part + column));
        return hn::Min(hn::Max(hn::Add(moved, moved), hn::Zero(d)), last);
      };
      const auto x =
          place(hn::ConvertTo(d, hn::Add(hn::Iota(di, 0), hn::Set(di, column))), flowX, lastX);
      const auto y = place(hn::Set(d, static_cast<float>(row)), flowY, lastY);
      const auto left = hn::ConvertTo(di, x);
      const auto top = hn::ConvertTo(di, y);
      const auto right = hn::Sub(x, hn::ConvertTo(d, left));
      const auto down = hn::Sub(y, hn::ConvertTo(d, top));
      const auto index = hn::Add(hn::Mul(top, hn::Set(di, stride)), left);

      // Flow is smooth, so neighbours mostly arrive side by side, and need no gather.
      const int first = hn::GetLane(index);
      const bool together = hn::AllTrue(di, hn::Eq(hn::Sub(index, inStep), hn::Set(di, first)));
      const auto across = [&](int line, auto& near, auto& far) HWY_ATTR {
        const std::uint8_t* start = to + line * stride;
        const auto pixels =
            together
                ? hn::Or(loadPairs(start + first), hn::ShiftLeft<16>(loadPairs(start + first + 2)))
                : hn::GatherOffset(di, reinterpret_cast<const std::int32_t*>(start), index);
        near = between(unpack<0>(pixels), unpack<1>(pixels), right);
        far = between(unpack<1>(pixels), unpack<2>(pixels), right);
      };
      const auto miss = [&](auto expected, auto upper, auto lower) HWY_ATTR {
        return hn::Abs(hn::NegMulAdd(expected, exposure, between(upper, lower, down)));
      };
      auto sum = hn::Zero(d);
      auto near = sum;
      auto far = sum;
      across(0, near, far);
      for (int line = 0; line < 2; ++line) {
        const auto nearAbove = near;
        const auto farAbove = far;
        across(line + 1, near, far);
        const auto own = loadPairs(from + line * stride + 2 * column);
        sum = hn::Add(sum, hn::Add(miss(unpack<0>(own), nearAbove, near),
                                   miss(unpack<1>(own), farAbove, far)));
      }
      // What spills past a row's end is overwritten by the next row.
      hn::StoreU(hn::Mul(sum, hn::Set(d, 0.25F)), d, out + column);
    }
  }
}

void roundLevels(const float* exact, int count, std::uint8_t* levels) {
  for (int i = 0; i < count; ++i) {
    levels[i] = static_cast<std::uint8_t>(exact[i] + 0.5F);  // NOLINT: never negative.
  }
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(warpErrorRows);
HWY_EXPORT(roundLevels);

void Snapshot::storeLuma(const Plane& exact, int first, int last) {
  HWY_DYNAMIC_DISPATCH(roundLevels)
  (exact.row(first), (last - first) * exact.width(), luma.row(first));
}

void warpError(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
               Plane& error) {
  error.resize(source.grid());
  HWY_DYNAMIC_DISPATCH(warpErrorRows)(source, target, flow, error);
}

}  // namespace govos
#endif
