#include "flow/inverse_search.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flow/inverse_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using RowTag = hn::CappedTag<float, kPatch>;
using RowVector = hn::Vec<RowTag>;
constexpr int kBorder = FlowLevel::kBorder;
constexpr float kPerPixel = 1.0F / (kPatch * kPatch);

HWY_INLINE float total(RowVector v) {
  return hn::GetLane(hn::SumOfLanes(RowTag(), v));
}

struct Shift {
  float x;
  float y;
};

/// Calls visit(row, column, values) with the bilinear samples of the rows first..last of the
/// patch whose corner is at (x, y). Each row is interpolated across once, and used twice.
template <typename Visit>
HWY_INLINE void samplePatch(const FlowLevel& level, float x, float y, int first, int last,
                            const Visit& visit) {
  const RowTag d;
  x = lesser(greater(x + kBorder, 0), static_cast<float>(level.luma.width() + kBorder));
  y = lesser(greater(y + kBorder, 0), static_cast<float>(level.luma.height() + kBorder));
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const auto right = hn::Set(d, x - static_cast<float>(left));
  const auto down = hn::Set(d, y - static_cast<float>(top));
  const int stride = level.padded.width();
  for (int column = 0; column < kPatch; column += static_cast<int>(hn::Lanes(d))) {
    const float* corner = level.padded.row(top) + left + column;
    const auto across = [&](int row) HWY_ATTR {
      const auto near = hn::LoadU(d, corner + row * stride);
      return hn::MulAdd(hn::Sub(hn::LoadU(d, corner + row * stride + 1), near), right, near);
    };
    auto upper = across(first);
    for (int row = first; row < last; ++row) {
      const auto lower = across(row + 1);
      visit(row, column, hn::MulAdd(hn::Sub(lower, upper), down, upper));
      upper = lower;
    }
  }
}

/// A patch of the first picture, ready to be looked for in the second.
class Patch {
 public:
  Patch(const FlowLevel& from, int left, int top, float damping)
      : left_(static_cast<float>(left)), top_(static_cast<float>(top)) {
    const RowTag d;
    const int stride = from.padded.width();
    const auto half = hn::Set(d, 0.5F);
    auto sumX = hn::Zero(d);
    auto sumY = sumX;
    auto sumXx = sumX;
    auto sumXy = sumX;
    auto sumYy = sumX;
    for (int i = 0; i < kPatch * kPatch; i += static_cast<int>(hn::Lanes(d))) {
      const float* at = from.padded.row(top + kBorder + i / kPatch) + left + kBorder + i % kPatch;
      const auto x = hn::Mul(hn::Sub(hn::LoadU(d, at + 1), hn::LoadU(d, at - 1)), half);
      const auto y = hn::Mul(hn::Sub(hn::LoadU(d, at + stride), hn::LoadU(d, at - stride)), half);
      hn::Store(hn::LoadU(d, at), d, &luma_[i]);
      hn::Store(x, d, &slopeX_[i]);
      hn::Store(y, d, &slopeY_[i]);
      sumX = hn::Add(sumX, x);
      sumY = hn::Add(sumY, y);
      sumXx = hn::MulAdd(x, x, sumXx);
      sumXy = hn::MulAdd(x, y, sumXy);
      sumYy = hn::MulAdd(y, y, sumYy);
    }
    meanSlope_ = {total(sumX) * kPerPixel, total(sumY) * kPerPixel};
    const float xx = total(sumXx) - meanSlope_.x * meanSlope_.x / kPerPixel + damping;
    const float xy = total(sumXy) - meanSlope_.x * meanSlope_.y / kPerPixel;
    const float yy = total(sumYy) - meanSlope_.y * meanSlope_.y / kPerPixel + damping;
    const float scale = 1 / greater(xx * yy - xy * xy, damping * damping);
    inverse_ = {yy * scale, -xy * scale, xx * scale};
  }

  struct Match {
    Shift shift;
    float cost;  ///< Squared differences about their mean, so that a change of light is free.
    Shift step;  ///< Where Gauss-Newton would go from here.
  };

  [[nodiscard]] Match match(const FlowLevel& to, Shift shift) const {
    const RowTag d;
    auto sum = hn::Zero(d);
    auto squares = sum;
    auto alongX = sum;
    auto alongY = sum;
    samplePatch(to, left_ + shift.x, top_ + shift.y, 0, kPatch,
                [&](int row, int column, RowVector values) HWY_ATTR {
                  const int i = row * kPatch + column;
                  const auto error = hn::Sub(values, hn::Load(d, &luma_[i]));
                  sum = hn::Add(sum, error);
                  squares = hn::MulAdd(error, error, squares);
                  alongX = hn::MulAdd(error, hn::Load(d, &slopeX_[i]), alongX);
                  alongY = hn::MulAdd(error, hn::Load(d, &slopeY_[i]), alongY);
                });
    const float offset = total(sum);
    const float x = total(hn::NegMulAdd(sum, hn::Set(d, meanSlope_.x), alongX));
    const float y = total(hn::NegMulAdd(sum, hn::Set(d, meanSlope_.y), alongY));
    return {shift,
            total(squares) - offset * offset * kPerPixel,
            {-inverse_[0] * x - inverse_[1] * y, -inverse_[1] * x - inverse_[2] * y}};
  }

 private:
  using Pixels = std::array<float, static_cast<std::size_t>(kPatch) * kPatch>;
  alignas(64) Pixels luma_;
  alignas(64) Pixels slopeX_;
  alignas(64) Pixels slopeY_;
  float left_;
  float top_;
  Shift meanSlope_{};
  std::array<float, 3> inverse_{};  // Of the symmetric Hessian: xx, xy, yy.
};

HWY_INLINE float squaredLength(float x, float y) {
  return x * x + y * y;
}

/// Visits the patches in reading order (direction 1) or against it (-1). Each takes over the
/// displacement of a neighbour just visited if that fits better, and then descends from there.
void sweep(const FlowLevel& from, const FlowLevel& to, const FlowParameters& parameters, int first,
           int last, int direction, PatchGrid& patches) {
  const int columns = patches.size().width;
  const float alike = parameters.alikeShift * parameters.alikeShift;
  const float settled = parameters.settledStep * parameters.settledStep;
  const auto shiftOf = [&](int i) { return Shift{patches.shift[0][i], patches.shift[1][i]}; };
  const auto differ = [&](Shift a, Shift b) { return squaredLength(a.x - b.x, a.y - b.y) > alike; };
  for (int r = 0; r < last - first; ++r) {
    for (int c = 0; c < columns; ++c) {
      const int row = direction > 0 ? first + r : last - 1 - r;
      const int column = direction > 0 ? c : columns - 1 - c;
      const int i = row * columns + column;
      const Shift own = shiftOf(i);
      const Shift beside = c > 0 ? shiftOf(i - direction) : own;
      const Shift above = r > 0 ? shiftOf(i - direction * columns) : own;
      const bool tryBeside = differ(beside, own);
      const bool tryAbove = differ(above, own) && (!tryBeside || differ(above, beside));
      if (direction < 0 && !tryBeside && !tryAbove) continue;

      const Patch patch(from, patches.left(column), patches.top(row), parameters.damping);
      Patch::Match best = patch.match(to, own);
      const auto consider = [&](Shift shift) HWY_ATTR {
        const Patch::Match other = patch.match(to, shift);
        const bool better = other.cost < best.cost;
        if (better) best = other;
        return better;
      };
      if (tryBeside) consider(beside);
      if (tryAbove) consider(above);
      for (int k = 0; k < parameters.descents; ++k) {
        const Shift next{best.shift.x + best.step.x, best.shift.y + best.step.y};
        const float length = squaredLength(best.step.x, best.step.y);
        if (length < settled) best.shift = next;
        if (length < settled || length > kPatch * kPatch || !consider(next)) break;
      }
      patches.shift[0][i] = best.shift.x;
      patches.shift[1][i] = best.shift.y;
    }
  }
}

void densifyRows(const FlowLevel& from, const FlowLevel& to, const PatchGrid& patches,
                 const FlowParameters& parameters, int first, int last, Plane& weights,
                 VectorPlanes& flow) {
  const RowTag d;
  const int width = weights.width();
  float* weight = weights.data();
  float* flowX = flow[0].data();
  float* flowY = flow[1].data();
  const int stride = from.padded.width();
  for (float* plane : {weight, flowX, flowY}) {
    std::fill(plane + first * width, plane + last * width, 0.0F);
  }
  const auto floor = hn::Set(d, parameters.pixelNoise * parameters.pixelNoise);
  const int columns = patches.size().width;
  for (int row = 0; row < patches.size().height; ++row) {
    const int top = patches.top(row);
    if (top >= last || top + kPatch <= first) continue;
    // Patches that overlap are kept apart in time: a load that straddles a recent store stalls.
    const int apart = (kPatch + patches.step - 1) / patches.step;
    for (int phase = 0; phase < apart; ++phase) {
      for (int column = phase; column < columns; column += apart) {
        const int left = patches.left(column);
        const float* luma = from.padded.row(top + kBorder) + left + kBorder;
        const float x = patches.shift[0](column, row);
        const float y = patches.shift[1](column, row);
        samplePatch(
            to, static_cast<float>(left) + x, static_cast<float>(top) + y, std::max(first - top, 0),
            std::min(last - top, kPatch), [&](int r, int c, RowVector values) HWY_ATTR {
              const int i = (top + r) * width + left + c;
              const auto error = hn::Sub(values, hn::LoadU(d, luma + r * stride + c));
              const auto w = hn::Div(floor, hn::MulAdd(error, error, floor));
              hn::StoreU(hn::Add(w, hn::LoadU(d, weight + i)), d, weight + i);
              hn::StoreU(hn::MulAdd(w, hn::Set(d, x), hn::LoadU(d, flowX + i)), d, flowX + i);
              hn::StoreU(hn::MulAdd(w, hn::Set(d, y), hn::LoadU(d, flowY + i)), d, flowY + i);
            });
      }
    }
  }
  for (int i = first * width; i < last * width; ++i) {
    const float share = 1 / weight[i];
    flowX[i] *= share;
    flowY[i] *= share;
  }
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(sweep);
HWY_EXPORT(densifyRows);

void FlowLevel::padRows(int first, int last) {
  const auto [width, height] = luma.size();
  for (int y = first; y < last; ++y) {
    const float* in = luma.row(std::clamp(y - kBorder, 0, height - 1));
    float* out = std::fill_n(padded.row(y), kBorder, in[0]);
    std::fill_n(std::copy_n(in, width, out), kBorder, in[width - 1]);
  }
}

void PatchGrid::layOut(Size levelSize, int patchStep) {
  level = levelSize;
  step = patchStep;
  const auto count = [this](int length) { return (length - kPatch + step - 1) / step + 1; };
  for (Plane& part : shift) part.resize({count(level.width), count(level.height)});
}

void searchPatches(const FlowLevel& from, const FlowLevel& to, const FlowParameters& parameters,
                   int first, int last, PatchGrid& patches) {
  for (const int direction : {1, -1}) {
    HWY_DYNAMIC_DISPATCH(sweep)(from, to, parameters, first, last, direction, patches);
  }
}

void densify(const FlowLevel& from, const FlowLevel& to, const PatchGrid& patches,
             const FlowParameters& parameters, int first, int last, Plane& weights,
             VectorPlanes& flow) {
  HWY_DYNAMIC_DISPATCH(densifyRows)(from, to, patches, parameters, first, last, weights, flow);
}

}  // namespace govos
#endif
