#include "evidence/barrier.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evidence/barrier.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Extends the paths that end in row `from` to row `to`, wherever that is better.
template <int kChannels>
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

template <int kChannels>
void sweepDownAndUp(Barrier::Paths& paths, Size size) {
  for (int y = 1; y < size.height; ++y) relaxRow<kChannels>(paths, size.width, y - 1, y);
  for (int y = size.height - 2; y >= 0; --y) relaxRow<kChannels>(paths, size.width, y + 1, y);
}

void sweepLines(Barrier::Paths& paths, int channels, Size size) {
  return channels == 2 ? sweepDownAndUp<2>(paths, size) : sweepDownAndUp<3>(paths, size);
}

void transpose(const Barrier::Levels& source, Barrier::Levels& target) {
  target.resize({source.height(), source.width()});
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE
  for (int y = 0; y < source.height(); ++y) {
    for (int x = 0; x < source.width(); ++x) target(y, x) = source(x, y);
  }
#else
  // Three perfect shuffles of eight rows transpose an 8x8 block.
  const hn::Full128<std::int16_t> d;
  for (int y = 0; y < source.height(); y += 8) {
    for (int x = 0; x < source.width(); x += 8) {
      std::array<hn::Vec<decltype(d)>, 8> rows;
      for (int i = 0; i < 8; ++i) rows[i] = hn::LoadU(d, source.row(y + i) + x);
      for (int round = 0; round < 3; ++round) {
        const auto before = rows;
        for (int i = 0; i < 4; ++i) {
          rows[2 * i] = hn::InterleaveLower(d, before[i], before[i + 4]);
          rows[2 * i + 1] = hn::InterleaveUpper(d, before[i], before[i + 4]);
        }
      }
      for (int i = 0; i < 8; ++i) hn::StoreU(rows[i], d, target.row(x + i) + y);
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

void transposePaths(const Barrier::Paths& source, int channels, Barrier::Paths& target) {
  for (int c = 0; c < channels; ++c) {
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

void Barrier::measure(int channels, const Plane& sources, Plane& distance) {
  const auto [width, height] = sources.size();
  const Size padded = paddedSize(sources.size());
  constexpr auto kLimit = static_cast<std::int16_t>(kTop);

  upright_.barrier.resize(padded);
  for (int y = 0; y < height; ++y) {
    const float* source = sources.row(y);
    std::int16_t* barrier = upright_.barrier.row(y);
    for (int x = 0; x < width; ++x) barrier[x] = source[x] > 0.5F ? 0 : 6 * kLimit;
  }
  for (int c = 0; c < channels; ++c) {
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

  HWY_DYNAMIC_DISPATCH(sweepLines)(upright_, channels, {width, height});
  transposePaths(upright_, channels, turned_);
  HWY_DYNAMIC_DISPATCH(sweepLines)(turned_, channels, {height, width});
  transposePaths(turned_, channels, upright_);
  HWY_DYNAMIC_DISPATCH(sweepLines)(upright_, channels, {width, height});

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
