#include "evidence/snapshot.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evidence/snapshot.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;

template <int kByte>
HWY_INLINE hn::Vec<FloatTag> unpack(hn::Vec<IntTag> quad) {
  return hn::ConvertTo(FloatTag(),
                       hn::And(hn::ShiftRight<8 * kByte>(quad), hn::Set(IntTag(), 255)));
}

HWY_INLINE hn::Vec<FloatTag> between(hn::Vec<FloatTag> a, hn::Vec<FloatTag> b,
                                     hn::Vec<FloatTag> share) {
  return hn::MulAdd(hn::Sub(b, a), share, a);
}

void warpErrorRows(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
                   Plane& error) {
  const FloatTag d;
  const IntTag di;
  const auto [width, height] = source.grid();
  const auto* from = reinterpret_cast<const std::int32_t*>(source.quads.data());
  const auto* to = reinterpret_cast<const std::int32_t*>(target.quads.data());
  const auto exposure = hn::Set(d, (target.meanLuma + 1) / (source.meanLuma + 1));
  const auto lastX = hn::Set(d, static_cast<float>(2 * width - 2));
  const auto lastY = hn::Set(d, static_cast<float>(2 * height - 2));
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; column += static_cast<int>(hn::Lanes(d))) {
      const auto nodeX = hn::Min(hn::Iota(di, column), hn::Set(di, width - 1));
      const auto ownX = hn::Add(nodeX, nodeX);
      const auto own = hn::GatherIndex(di, from + 4 * row * width, ownX);
      const auto place = [&](auto node, const Plane& part, auto last) HWY_ATTR {
        const auto moved = hn::Add(node, hn::LoadU(d, part.row(row) + column));
        return hn::Min(hn::Max(hn::Add(moved, moved), hn::Zero(d)), last);
      };
      const auto x = place(hn::ConvertTo(d, nodeX), flow[0], lastX);
      const auto y = place(hn::Set(d, static_cast<float>(row)), flow[1], lastY);
      const auto left = hn::ConvertTo(di, x);
      const auto top = hn::ConvertTo(di, y);
      const auto right = hn::Sub(x, hn::ConvertTo(d, left));
      const auto down = hn::Sub(y, hn::ConvertTo(d, top));
      const auto index = hn::Add(hn::Mul(top, hn::Set(di, 2 * width)), left);
      const auto miss = [&](auto expected, int offset) HWY_ATTR {
        const auto quad = hn::GatherIndex(di, to + offset, index);
        const auto found = between(between(unpack<0>(quad), unpack<1>(quad), right),
                                   between(unpack<2>(quad), unpack<3>(quad), right), down);
        return hn::Abs(hn::NegMulAdd(expected, exposure, found));
      };
      const auto sum =
          hn::Add(hn::Add(miss(unpack<0>(own), 0), miss(unpack<1>(own), 1)),
                  hn::Add(miss(unpack<2>(own), 2 * width), miss(unpack<3>(own), 2 * width + 1)));
      // What spills past a row's end is overwritten by the next row.
      hn::StoreU(hn::Mul(sum, hn::Set(d, 0.25F)), d, error.row(row) + column);
    }
  }
}

void packRow(const float* upper, const float* lower, int width, std::uint32_t* quads) {
  const auto quad = [&](int x, int next) {
    const auto byte = [](float value) {
      return static_cast<std::uint32_t>(static_cast<int>(value + 0.5F));  // NOLINT: never negative.
    };
    return byte(upper[x]) | byte(upper[next]) << 8 | byte(lower[x]) << 16 | byte(lower[next]) << 24;
  };
  for (int x = 0; x < width - 1; ++x) quads[x] = quad(x, x + 1);
  quads[width - 1] = quad(width - 1, width - 1);
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(warpErrorRows);
HWY_EXPORT(packRow);

void Snapshot::packRows(const Plane& luma, int first, int last) {
  for (int y = first; y < last; ++y) {
    const float* below = luma.row(std::min(y + 1, luma.height() - 1));
    HWY_DYNAMIC_DISPATCH(packRow)(luma.row(y), below, luma.width(), quads.row(y));
  }
}

void warpError(const Snapshot& source, const Snapshot& target, const VectorPlanes& flow,
               Plane& error) {
  error.resize(source.grid());
  HWY_DYNAMIC_DISPATCH(warpErrorRows)(source, target, flow, error);
}

}  // namespace govos
#endif
