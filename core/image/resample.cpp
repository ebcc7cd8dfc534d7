#include "image/resample.h"

#include <cmath>
#include <cstring>
#include <span>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/resample.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct WeightedRow {
  const std::uint8_t* bytes;
  float weight;
};

/// Sets `sums` to the sum of a few rows of samples, or adds that to it.
template <typename Sample, std::size_t kRows>
void addRows(const std::array<WeightedRow, kRows> rows, int count, bool first, float* sums) {
  const hn::ScalableTag<float> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  int i = 0;
  for (; i + lanes <= count; i += lanes) {
    auto sum = first ? hn::Zero(d) : hn::LoadU(d, sums + i);
    for (const auto [bytes, weight] : rows) {
      const auto raw =
          hn::LoadU(hn::Rebind<Sample, decltype(d)>(), reinterpret_cast<const Sample*>(bytes) + i);
      auto value = hn::Zero(d);
      if constexpr (std::is_same_v<Sample, float>) {
        value = raw;
      } else {
        value = hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<decltype(d)>(), raw));
      }
      sum = hn::MulAdd(value, hn::Set(d, weight), sum);
    }
    hn::StoreU(sum, d, sums + i);
  }
  for (; i < count; ++i) {
    float sum = first ? 0 : sums[i];
    for (const auto [bytes, weight] : rows) {
      Sample sample;
      std::memcpy(&sample, bytes + i * sizeof sample, sizeof sample);
      sum += weight * static_cast<float>(sample);
    }
    sums[i] = sum;
  }
}

/// The new pixels from `x` on, as many as a vector holds. A gather is slow on many CPUs, so where
/// their samples lie within `kWindows` vectors, those are loaded and shuffled. 0 gathers.
template <int kWindows>
HWY_INLINE auto sumAcross(const float* sums, const Resampler::Taps& across, int step, int x) {
  const hn::ScalableTag<float> d;
  const hn::RebindToSigned<decltype(d)> di;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto placesOf = [&](int tap) HWY_ATTR {
    return hn::Mul(hn::LoadU(di, &across.index[tap]), hn::Set(di, step));
  };
  const int first = across.index[x] * step;
  const auto offsets = hn::Sub(placesOf(x), hn::Set(di, first));
  const auto order = hn::IndicesFromVec(d, hn::And(offsets, hn::Set(di, lanes - 1)));
  auto total = hn::Zero(d);
  for (int k = 0; k < across.count; ++k) {
    const int tap = k * across.pitch + x;
    const auto weights = hn::LoadU(d, &across.weight[tap]);
    const float* samples = sums + first + k * step;
    auto values = kWindows == 0 ? hn::GatherIndex(d, sums, placesOf(tap))
                                : hn::TableLookupLanes(hn::LoadU(d, samples), order);
    for (int window = lanes; window < kWindows * lanes; window += lanes) {
      values = hn::IfThenElse(hn::RebindMask(d, hn::Lt(offsets, hn::Set(di, window))), values,
                              hn::TableLookupLanes(hn::LoadU(d, samples + window), order));
    }
    // A spare tap may have met a NaN.
    total = hn::MulAdd(hn::IfThenZeroElse(hn::Eq(weights, hn::Zero(d)), values), weights, total);
  }
  return total;
}

/// It takes the fewest windows that serve the whole row, so that its loop has no branch.
template <int kWindows = 1>
void resampleAcross(const float* sums, const Resampler::Taps& across, int step,
                    std::span<float> row) {
  const hn::ScalableTag<float> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  if constexpr (kWindows != 0) {
    if ((static_cast<int>(across.scale * (lanes - 1)) + 1) * step >= kWindows * lanes)
      return resampleAcross<(kWindows + 1) % (Resampler::kMostWindows + 1)>(sums, across, step,
                                                                            row);
  }
  for (int x = 0; x < std::ssize(row); x += lanes) {
    const auto total = sumAcross<kWindows>(sums, across, step, x);
    if (x + lanes <= std::ssize(row)) {
      hn::StoreU(total, d, &row[x]);
    } else {  // The next row may be another thread's.
      std::array<float, kVectorPad> tail{};
      hn::StoreU(total, d, tail.data());
      std::copy_n(tail.begin(), row.size() - x, &row[x]);
    }
  }
}

/// Packed formats are summed whole, other components and all: that keeps the loads contiguous.
template <typename Sample>
void resampleRowOf(const Component& source, const Resampler::Taps& across,
                   const Resampler::Taps& down, int y, float* sums, Plane& target) {
  const int step = source.sampleStride / static_cast<int>(sizeof(Sample));
  const std::uint8_t* left = source.data + across.origin * source.sampleStride;
  const int count = (across.span - 1) * step + 1;
  const auto row = [&](int k) {
    const int tap = k * down.pitch + y;
    return WeightedRow{left + (down.origin + down.index[tap]) * source.rowStride, down.weight[tap]};
  };
  const auto counts = [&](int k) { return k < down.count && row(k).weight != 0; };
  for (int k = 0; k == 0 || counts(k); k += 2) {
    counts(k + 1) ? addRows<Sample>(std::array{row(k), row(k + 1)}, count, k == 0, sums)
                  : addRows<Sample>(std::array{row(k)}, count, k == 0, sums);
  }

  resampleAcross(sums, across, step, std::span(target.row(y), target.width()));
}

void resampleRow(const Component& source, const Resampler::Taps& across,
                 const Resampler::Taps& down, int y, float* sums, Plane& target) {
  switch (source.type) {
    case SampleType::U8:
      return resampleRowOf<std::uint8_t>(source, across, down, y, sums, target);
    case SampleType::U16:
      return resampleRowOf<std::uint16_t>(source, across, down, y, sums, target);
    case SampleType::F32:
      return resampleRowOf<float>(source, across, down, y, sums, target);
  }
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(resampleRow);

namespace {

/// Makes the taps that bring `length` pixels from `start` on to `wanted` pixels.
void prepare(Resampler::Taps& taps, int start, int length, int shift, int wanted) {
  if (const std::array key{start, length, shift, wanted}; std::exchange(taps.key, key) == key) {
    return;
  }
  const double subsampling = 1 << shift;
  taps.origin = start >> shift;
  taps.span = ((start + length - 1) >> shift) - taps.origin + 1;
  const double scale = taps.scale = length / subsampling / wanted;
  const double halfBox = std::max(scale, 1.0) / 2;
  const auto box = [&](int i) {
    const double centre = start / subsampling - taps.origin + (i + 0.5) * scale;
    return std::pair{std::max(centre - halfBox, 0.0),
                     std::min(centre + halfBox, static_cast<double>(taps.span))};
  };
  constexpr double kSliver = 1e-6;  // Rounding must not add a tap.
  const auto firstOf = [](double low) { return static_cast<int>(low + kSliver); };
  const auto lastOf = [](double high) { return static_cast<int>(high - kSliver); };

  taps.count = 1;
  for (int i = 0; i < wanted; ++i) {
    const auto [low, high] = box(i);
    taps.count = std::max(taps.count, lastOf(high) - firstOf(low) + 1);
  }
  taps.pitch = padToVectors(wanted);
  taps.index.assign(static_cast<std::size_t>(taps.count) * taps.pitch, 0);
  taps.weight.assign(taps.index.size(), 0);
  for (int i = 0; i < wanted; ++i) {
    const auto [low, high] = box(i);
    for (int k = 0; k < taps.count; ++k) {
      // A spare tap repeats the last one, so that a NaN next door stays out.
      const int sample = firstOf(low) + k;
      taps.index[k * taps.pitch + i] = std::min(sample, lastOf(high));
      if (sample > lastOf(high)) continue;
      const double overlap = std::min(high, sample + 1.0) - std::max<double>(low, sample);
      taps.weight[k * taps.pitch + i] = static_cast<float>(overlap / (high - low));
    }
  }
}

}  // namespace

void Resampler::run(const Component& source, Rect region, Plane& target, ThreadPool& pool) {
  prepare(across_, region.x, region.width, source.shiftX, target.width());
  prepare(down_, region.y, region.height, source.shiftY, target.height());
  constexpr int kBands = ThreadPool::kBands;
  sums_.resize({padToVectors((across_.span + across_.count) * source.sampleStride) +
                    kMostWindows * kVectorPad,
                kBands});
  pool.run(kBands, [&](int band) {
    for (int y = target.height() * band / kBands; y < target.height() * (band + 1) / kBands; ++y) {
      HWY_DYNAMIC_DISPATCH(resampleRow)(source, across_, down_, y, sums_.row(band), target);
    }
  });
}

Component componentOf(const Plane& plane) {
  return componentOf(plane.data(), plane.width());
}

Component componentOf(const float* values, int width) {
  return {.data = reinterpret_cast<const std::uint8_t*>(values),
          .rowStride = width * static_cast<std::ptrdiff_t>(sizeof(float)),
          .sampleStride = sizeof(float),
          .type = SampleType::F32};
}

Component componentOf(const FlowField& field, int part) {
  return {.data = reinterpret_cast<const std::uint8_t*>(field.vectors + part),
          .rowStride = field.size.width * static_cast<std::ptrdiff_t>(2 * sizeof(float)),
          .sampleStride = 2 * sizeof(float),
          .type = SampleType::F32};
}

}  // namespace govos
#endif
