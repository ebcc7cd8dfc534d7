#include "motion/barrier.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "motion/barrier.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int kChannels = 3;

/// Extends the paths that end in row `from` to row `to`, wherever that is better.
HWY_INLINE void relaxRow(Barrier::Paths& paths, int width, int from, int to) {
  const hn::CappedTag<std::int16_t, 16> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto load = [&](const Barrier::Levels& plane, int y)
                          HWY_ATTR { return hn::LoadU(d, plane.row(y) + x); };
    const auto high = [&](int c) HWY_ATTR {
      return hn::Max(load(paths.high[c], from), load(paths.value[c], to));
    };
    const auto low = [&](int c) HWY_ATTR {
      return hn::Min(load(paths.low[c], from), load(paths.value[c], to));
    };
    auto barrier = hn::Zero(d);
    for (int c = 0; c < kChannels; ++c) barrier = hn::Add(barrier, hn::Sub(high(c), low(c)));
    const auto better = hn::Lt(barrier, load(paths.barrier, to));
    const auto keep = [&](auto values, Barrier::Levels& plane) HWY_ATTR {
      hn::StoreU(hn::IfThenElse(better, values, load(plane, to)), d, plane.row(to) + x);
    };
    for (int c = 0; c < kChannels; ++c) {
      keep(high(c), paths.high[c]);
      keep(low(c), paths.low[c]);
    }
    keep(barrier, paths.barrier);
  }
}

void sweepLines(Barrier::Paths& paths, Size size) {
  for (int y = 1; y < size.height; ++y) relaxRow(paths, size.width, y - 1, y);
  for (int y = size.height - 2; y >= 0; --y) relaxRow(paths, size.width, y + 1, y);
}

void transpose(const Barrier::Levels& source, Barrier::Levels& target) {
  target.resize({source.height(), source.width()});
#if HWY_TARGET == HWY_SCALAR
  for (int y = 0; y < source.height(); ++y) {
    for (int x = 0; x < source.width(); ++x) target(y, x) = source(x, y);
  }
#else
  // Three perfect shuffles of eight rows transpose an 8x8 block. SVE's vectors have no size, and so
  // cannot be kept in an array.
  const hn::Full128<std::int16_t> d;
  const auto zip = [d](auto a, auto b, auto& lower, auto& upper) HWY_ATTR {
    lower = hn::InterleaveLower(d, a, b);
    upper = hn::InterleaveUpper(d, a, b);
  };
  const std::ptrdiff_t down = source.width();
  const std::ptrdiff_t across = target.width();
  for (int y = 0; y < source.height(); y += 8) {
    for (int x = 0; x < source.width(); x += 8) {
      const std::int16_t* in = source.row(y) + x;
      auto r0 = hn::LoadU(d, in);
      auto r1 = hn::LoadU(d, in + down);
      auto r2 = hn::LoadU(d, in + 2 * down);
      auto r3 = hn::LoadU(d, in + 3 * down);
      auto r4 = hn::LoadU(d, in + 4 * down);
      auto r5 = hn::LoadU(d, in + 5 * down);
      auto r6 = hn::LoadU(d, in + 6 * down);
      auto r7 = hn::LoadU(d, in + 7 * down);
      const auto shuffle = [&]() HWY_ATTR {
        const auto second = r1;
        const auto third = r2;
        const auto fourth = r3;
        zip(r0, r4, r0, r1);
        zip(second, r5, r2, r3);
        zip(third, r6, r4, r5);
        zip(fourth, r7, r6, r7);
      };
      shuffle();
      shuffle();
      shuffle();
      std::int16_t* out = target.row(x) + y;
      hn::StoreU(r0, d, out);
      hn::StoreU(r1, d, out + across);
      hn::StoreU(r2, d, out + 2 * across);
      hn::StoreU(r3, d, out + 3 * across);
      hn::StoreU(r4, d, out + 4 * across);
      hn::StoreU(r5, d, out + 5 * across);
      hn::StoreU(r6, d, out + 6 * across);
      hn::StoreU(r7, d, out + 7 * across);
    }
  }
#endif
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(sweepLines);
HWY_EXPORT(transpose);

namespace {

constexpr float kTop = 5000;  // Levels either side of 0: three full ranges fit in 16 bits.

Size paddedSize(Size size) {
  return {(size.width + 15) / 16 * 16, (size.height + 15) / 16 * 16};
}

void transposePaths(const Barrier::Paths& source, Barrier::Paths& target) {
  for (int c = 0; c < 3; ++c) {
    HWY_DYNAMIC_DISPATCH(transpose)(source.high[c], target.high[c]);
    HWY_DYNAMIC_DISPATCH(transpose)(source.low[c], target.low[c]);
  }
  HWY_DYNAMIC_DISPATCH(transpose)(source.barrier, target.barrier);
}

}  // namespace

Barrier::Barrier(float reach) : scale_(kTop / reach) {}

void Barrier::setChannel(int index, const Plane& values, float weight, float middle) {
  const auto [width, height] = values.size();
  const float gain = weight * scale_;
  Levels& levels = upright_.value[index];
  levels.resize(paddedSize(values.size()));
  for (int y = 0; y < height; ++y) {
    const float* in = values.row(y);
    std::int16_t* out = levels.row(y);
    for (int x = 0; x < width; ++x) {
      out[x] = static_cast<std::int16_t>(lesser(greater((in[x] - middle) * gain, -kTop), kTop));
    }
  }
  HWY_DYNAMIC_DISPATCH(transpose)(levels, turned_.value[index]);
}

void Barrier::measure(const Plane& sources, Plane& distance) {
  const auto [width, height] = sources.size();
  const Size padded = paddedSize(sources.size());
  constexpr auto kLimit = static_cast<std::int16_t>(kTop);

  upright_.barrier.resize(padded);
  for (int y = 0; y < height; ++y) {
    const float* source = sources.row(y);
    std::int16_t* barrier = upright_.barrier.row(y);
    for (int x = 0; x < width; ++x) barrier[x] = source[x] > 0.5F ? 0 : 6 * kLimit;
  }
  for (int c = 0; c < 3; ++c) {
    const Levels& value = upright_.value[c];
    const Levels& barrier = upright_.barrier;
    const auto start = [&](std::int16_t unreached) {
      return [&, unreached](int i) {
        const std::int16_t own = value[i];
        return barrier[i] == 0 ? own : unreached;
      };
    };
    upright_.high[c].generate(padded, start(kLimit));
    upright_.low[c].generate(padded, start(-kLimit));
  }

  HWY_DYNAMIC_DISPATCH(sweepLines)(upright_, {width, height});
  transposePaths(upright_, turned_);
  HWY_DYNAMIC_DISPATCH(sweepLines)(turned_, {height, width});
  transposePaths(turned_, upright_);
  HWY_DYNAMIC_DISPATCH(sweepLines)(upright_, {width, height});

  const float unit = 1 / scale_;
  distance.resize(sources.size());
  for (int y = 0; y < height; ++y) {
    const std::int16_t* barrier = upright_.barrier.row(y);
    float* out = distance.row(y);
    for (int x = 0; x < width; ++x) out[x] = static_cast<float>(barrier[x]) * unit;
  }
}

void markBorder(const Plane& labels, float guard, Plane& sources) {
  constexpr int kInset = 4;  // Labels at the very edge are damped by this same rule.
  const auto [width, height] = labels.size();
  if (sources.size() != labels.size()) sources.assign(labels.size(), 0);
  const auto mark = [&, right = width - 1, bottom = height - 1](int x, int y) {
    const float label =
        labels(std::clamp(x, kInset, right - kInset), std::clamp(y, kInset, bottom - kInset));
    sources(x, y) = label < guard ? 1 : 0;
  };
  for (int x = 0; x < width; ++x) {
    mark(x, 0);
    mark(x, height - 1);
  }
  for (int y = 0; y < height; ++y) {
    mark(0, y);
    mark(width - 1, y);
  }
}

}  // namespace govos
#endif
