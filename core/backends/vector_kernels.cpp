#include "backends/vector_kernels.h"

#include <algorithm>

#include "image/plane.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "backends/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// After highway.h, which it builds on.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> kF;
constexpr hn::RebindToSigned<hn::ScalableTag<float>> kI;
using Floats = hn::Vec<hn::ScalableTag<float>>;
using Ints = hn::Vec<hn::RebindToSigned<hn::ScalableTag<float>>>;

HWY_INLINE int lanes() {
  return static_cast<int>(hn::Lanes(kF));
}

HWY_INLINE Floats all(float value) {
  return hn::Set(kF, value);
}

HWY_INLINE float total(Floats values) {
  return hn::GetLane(hn::SumOfLanes(kF, values));
}

/// Zeroes the lanes that lie past `last`.
HWY_INLINE Floats within(Floats values, int node, int last) {
  return hn::IfThenElseZero(hn::FirstN(kF, std::clamp(last - node, 0, lanes())), values);
}

/// Leaves the plane as it is past `last`.
HWY_INLINE void storeWithin(Floats values, int node, int last, float* plane) {
  const auto inside = hn::FirstN(kF, std::min(last - node, lanes()));
  hn::StoreU(hn::IfThenElse(inside, values, hn::LoadU(kF, plane + node)), kF, plane + node);
}

HWY_INLINE auto isAlive(Ints reached) {
  return hn::RebindMask(kF, hn::Gt(reached, hn::Set(kI, kEnded)));
}

/// values[reached], or 0 where the chain has ended.
HWY_INLINE Floats fetch(const float* values, Ints reached) {
  return hn::IfThenElseZero(isAlive(reached),
                            hn::GatherIndex(kF, values, hn::Max(reached, hn::Zero(kI))));
}

/// fetch() along a chain plane. Flow is smooth, so neighbours mostly arrive side by side, and a
/// plain load then does what a far slower gather would.
HWY_INLINE Floats fetchAlong(const float* values, const int* chain, Ints reached) {
  const int first = chain[0];
  if (first != kEnded &&
      hn::AllTrue(kI, hn::Eq(hn::Sub(reached, hn::Iota(kI, 0)), hn::Set(kI, first)))) {
    return hn::LoadU(kF, values + first);
  }
  return fetch(values, reached);
}

HWY_INLINE void placeOf(int node, int width, Floats& x, Floats& y) {
  // Iota() from anything but a constant goes through memory, and stalls.
  const Floats index = hn::Add(hn::Iota(kF, 0), all(static_cast<float>(node)));
  const Floats rowLength = all(static_cast<float>(width));
  y = hn::ConvertTo(kF, hn::ConvertTo(kI, hn::Div(hn::Add(index, all(0.5F)), rowLength)));
  x = hn::NegMulAdd(y, rowLength, index);
}

void extendChains(const ChainStep& shared, NodeSpan span) {
  const ChainStep step = shared;  // A copy that the stores below cannot change.
  const Floats width = all(static_cast<float>(step.grid.width));
  const Floats height = all(static_cast<float>(step.grid.height));
  for (int node = span.first; node < span.last; node += lanes()) {
    const auto follow = [&](const float* plane) HWY_ATTR {
      return step.from == nullptr
                 ? hn::LoadU(kF, plane + node)
                 : fetchAlong(plane, step.from + node, hn::LoadU(kI, step.from + node));
    };
    Floats x = hn::LoadU(kF, step.x + node);
    Floats y = hn::LoadU(kF, step.y + node);
    if (step.from == nullptr) placeOf(node, step.grid.width, x, y);
    x = hn::Add(x, follow(step.flowX));
    y = hn::Add(y, follow(step.flowY));
    hn::StoreU(x, kF, step.x + node);
    hn::StoreU(y, kF, step.y + node);
    x = hn::Add(x, all(0.5F));
    y = hn::Add(y, all(0.5F));
    const auto inside =
        hn::And(hn::Ge(hn::Min(x, y), all(0)), hn::And(hn::Lt(x, width), hn::Lt(y, height)));
    const auto alive = hn::And(inside, hn::Gt(within(follow(step.open), node, span.last), all(0)));
    const Ints reached =
        hn::Add(hn::Mul(hn::ConvertTo(kI, y), hn::Set(kI, step.grid.width)), hn::ConvertTo(kI, x));
    hn::StoreU(hn::IfThenElse(hn::RebindMask(kI, alive), reached, hn::Set(kI, kEnded)), kI,
               step.to + node);
  }
}

void gatherVotes(const Propagation& step, NodeSpan span) {
  for (int node = span.first; node < span.last; node += lanes()) {
    Floats sum = hn::LoadU(kF, step.own + node);
    Floats degree = all(1);
    const auto inside = hn::FirstN(kI, std::min(span.last - node, lanes()));
    for (int k = 0; k < step.count; ++k) {
      const Neighbour& neighbour = step.neighbours[k];
      const Ints reached =
          hn::IfThenElse(inside, hn::LoadU(kI, neighbour.outbound + node), hn::Set(kI, kEnded));
      const Floats weight = all(neighbour.weight);
      sum =
          hn::MulAdd(weight, fetchAlong(neighbour.labels, neighbour.outbound + node, reached), sum);
      degree = hn::Add(degree, hn::IfThenElseZero(isAlive(reached), weight));
    }
    hn::StoreU(step.symmetric ? sum : hn::Div(sum, degree), kF, step.votes + node);
  }
}

/// Not a fused multiply-add, which would round a value on a cell's edge to the other side.
HWY_INLINE Ints refineCell(Ints cell, const CellAxis& axis, Floats value) {
  const Floats place = hn::Add(hn::Mul(value, all(axis.scale)), all(axis.offset));
  const Floats inside = hn::Min(hn::Max(place, all(0)), all(static_cast<float>(axis.count - 1)));
  return hn::Add(hn::Mul(cell, hn::Set(kI, axis.count)), hn::ConvertTo(kI, inside));
}

void findCells(const CellFamily& shared, Size grid) {
  const CellFamily family = shared;
  const int nodes = grid.area();
  for (int node = 0; node < nodes; node += lanes()) {
    Floats x;
    Floats y;
    placeOf(node, grid.width, x, y);
    Ints cell = refineCell(refineCell(hn::Zero(kI), family.row, y), family.column, x);
    for (int k = 0; k < 3; ++k) {
      cell = refineCell(cell, family.axes[k], hn::LoadU(kF, family.planes[k] + node));
    }
    hn::StoreU(cell, kI, family.cells + node);
  }
  std::fill(family.cells + nodes, family.cells + padToVectors(nodes), 0);
}

void lookUp(const float* table, const int* cells, NodeSpan span, float* result) {
  for (int node = span.first; node < span.last; node += lanes()) {
    hn::StoreU(hn::GatherIndex(kF, table, hn::LoadU(kI, cells + node)), kF, result + node);
  }
}

void fitCells(const Cells& cells, const float* const* totals, const float* votes, NodeSpan span,
              float* fitted) {
  for (int node = span.first; node < span.last; node += lanes()) {
    const Floats own = hn::Mul(all(cells.ridge), hn::LoadU(kF, votes + node));
    Floats sum = all(0);
    for (int f = 0; f < cells.count; ++f) {
      const CellFamily& family = cells.families[f];
      const Floats cell = hn::GatherIndex(kF, totals[f], hn::LoadU(kI, family.cells + node));
      sum = hn::MulAdd(hn::LoadU(kF, family.shares + node), hn::Add(cell, own), sum);
    }
    hn::StoreU(sum, kF, fitted + node);
  }
}

void sharpen(const Sharpening& step, float peak, NodeSpan span) {
  const Floats slope = all(step.steepness * (1 - step.trust) / std::max(peak, step.leastPeak));
  const Floats seedSlope = all(step.steepness * step.trust);
  const Floats start = all(step.steepness * step.centre);
  const Floats anchor = all(step.anchor);
  for (int node = span.first; node < span.last; node += lanes()) {
    const Floats seed = hn::LoadU(kF, step.seed + node);
    const Floats exponent = hn::NegMulAdd(slope, hn::LoadU(kF, step.fitted + node),
                                          hn::NegMulAdd(seedSlope, seed, start));
    const Floats label = hn::Div(all(1), hn::Add(all(1), hn::Exp(kF, exponent)));
    const Floats pull = hn::Sub(seed, label);
    storeWithin(label, node, span.last, step.labels);
    storeWithin(hn::MulAdd(anchor, pull, label), node, span.last, step.messages);
  }
}

HWY_INLINE Floats featuresOf(const Column& column, int node) {
  if (column.values == nullptr) return all(1);
  if (column.chain == nullptr) return hn::LoadU(kF, column.values + node);
  return fetchAlong(column.values, column.chain + node, hn::LoadU(kI, column.chain + node));
}

void addGram(const Features& features, NodeSpan span, float* tile, double* gram) {
  const int count = features.count;
  for (int first = span.first; first < span.last; first += kGramTile) {
    for (int k = 0; k < count; ++k) {
      for (int i = 0; i < kGramTile; i += lanes()) {
        const int node = first + i;
        const Floats values = node < span.last ? featuresOf(features.columns[k], node) : all(0);
        hn::StoreU(within(values, node, span.last), kF, tile + k * kGramTile + i);
      }
    }
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b <= a; ++b) {
        const auto addProduct = [&](int i, Floats sum) HWY_ATTR {
          return hn::MulAdd(hn::LoadU(kF, tile + a * kGramTile + i),
                            hn::LoadU(kF, tile + b * kGramTile + i), sum);
        };
        Floats even = all(0);
        Floats odd = all(0);
        for (int i = 0; i < kGramTile; i += 2 * lanes()) {
          even = addProduct(i, even);
          odd = addProduct(i + lanes(), odd);
        }
        gram[a * count + b] += total(hn::Add(even, odd));
      }
    }
  }
}

void findMoments(const Features& features, const float* x, NodeSpan span, double* moments) {
  for (int k = 0; k < features.count; ++k) {
    const Column column = features.columns[k];
    Floats sum = all(0);
    int node = span.first;
    for (; node + lanes() <= span.last; node += lanes()) {
      sum = hn::MulAdd(featuresOf(column, node), hn::LoadU(kF, x + node), sum);
    }
    moments[k] = total(sum);
    for (; node < span.last; ++node) moments[k] += featureOf(column, node) * x[node];
  }
}

void project(const Features& features, const Projection& step, const float* weights,
             NodeSpan span) {
  for (int node = span.first; node < span.last; node += lanes()) {
    Floats predicted = all(0);
    for (int k = 0; k < features.count; ++k) {
      predicted = hn::MulAdd(all(weights[k]), featuresOf(features.columns[k], node), predicted);
    }
    const Floats base = step.base == nullptr ? all(0) : hn::LoadU(kF, step.base + node);
    const Floats label = hn::MulAdd(all(step.gain), predicted, base);
    hn::StoreU(step.clip ? hn::Max(label, all(0)) : label, kF, step.labels + node);
  }
}

Range findRange(const float* plane, int nodes) {
  Floats low = all(plane[0]);
  Floats high = low;
  int node = 0;
  for (; node + lanes() <= nodes; node += lanes()) {
    low = hn::Min(low, hn::LoadU(kF, plane + node));
    high = hn::Max(high, hn::LoadU(kF, plane + node));
  }
  for (; node < nodes; ++node) {
    low = hn::Min(low, all(plane[node]));
    high = hn::Max(high, all(plane[node]));
  }
  return {hn::GetLane(hn::MinOfLanes(kF, low)), hn::GetLane(hn::MaxOfLanes(kF, high))};
}

void normalise(const Normalisation& step, Rescaling rescaling, float* plane) {
  const auto [offset, gain] = rescaling;
  for (int node = 0; node < step.nodes; node += lanes()) {
    Floats value = hn::Mul(hn::Sub(hn::LoadU(kF, plane + node), all(offset)), all(gain));
    if (step.emphasis != nullptr) value = hn::Mul(value, hn::LoadU(kF, step.emphasis + node));
    hn::StoreU(within(value, node, step.nodes), kF, plane + node);
  }
}

}  // namespace

void listKernels(VectorKernels& kernels) {
  kernels = {extendChains, gatherVotes, findCells, lookUp,    fitCells, sharpen,
             addGram,      findMoments, project,   findRange, normalise};
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(listKernels);

VectorKernels bestVectorKernels() {
  VectorKernels kernels{};
  HWY_DYNAMIC_DISPATCH(listKernels)(kernels);
  return kernels;
}

}  // namespace govos
#endif
