#include "image/sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace govos::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> kF;
using Floats = hn::Vec<hn::ScalableTag<float>>;

/// Joins term(a, b) over two planes, four vectors at a time, so that few steps wait for one
/// another. Joining 0 must change nothing.
template <typename Term, typename Join>
HWY_INLINE Floats fold(const Plane& a, const Plane& b, const Term& term, const Join& join) {
  const int lanes = static_cast<int>(hn::Lanes(kF));
  const int count = a.area();
  const auto at = [&](int i) HWY_ATTR {
    return term(hn::LoadU(kF, a.data() + i), hn::LoadU(kF, b.data() + i));
  };
  Floats result = hn::Zero(kF);
  int i = 0;
  for (; i + 4 * lanes <= count; i += 4 * lanes) {
    result =
        join(result, join(join(at(i), at(i + lanes)), join(at(i + 2 * lanes), at(i + 3 * lanes))));
  }
  for (; i < count; i += lanes) {
    result = join(result, hn::IfThenElseZero(hn::FirstN(kF, std::min(count - i, lanes)), at(i)));
  }
  return result;
}

template <typename Term>
HWY_INLINE float total(const Plane& a, const Plane& b, const Term& term) {
  const auto add = [](Floats x, Floats y) HWY_ATTR { return hn::Add(x, y); };
  return hn::GetLane(hn::SumOfLanes(kF, fold(a, b, term, add)));
}

}  // namespace

float sumValues(const Plane& plane) {
  return total(plane, plane, [](Floats value, Floats) HWY_ATTR { return value; });
}

float sumProducts(const Plane& a, const Plane& b) {
  return total(a, b, [](Floats x, Floats y) HWY_ATTR { return hn::Mul(x, y); });
}

float sumWeightsBelow(const Plane& values, const Plane& weights, float limit) {
  return total(values, weights, [limit](Floats value, Floats weight) HWY_ATTR {
    return hn::IfThenElseZero(hn::Lt(value, hn::Set(kF, limit)), weight);
  });
}

float findOverlap(const Plane& a, const Plane& b) {
  const auto count = [](Floats value) HWY_ATTR {
    return hn::IfThenElseZero(hn::Gt(value, hn::Set(kF, 0.5F)), hn::Set(kF, 1));
  };
  const float both = total(a, b, [&](Floats x, Floats y) HWY_ATTR { return count(hn::Min(x, y)); });
  const float either =
      total(a, b, [&](Floats x, Floats y) HWY_ATTR { return count(hn::Max(x, y)); });
  return either > 0 ? both / either : 1;
}

float findLargestDifference(const Plane& a, const Plane& b) {
  const auto difference = [](Floats x, Floats y) HWY_ATTR { return hn::AbsDiff(x, y); };
  const auto larger = [](Floats x, Floats y) HWY_ATTR { return hn::Max(x, y); };
  return hn::GetLane(hn::MaxOfLanes(kF, fold(a, b, difference, larger)));
}

}  // namespace govos::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace govos {
HWY_EXPORT(sumValues);
HWY_EXPORT(sumProducts);
HWY_EXPORT(sumWeightsBelow);
HWY_EXPORT(findOverlap);
HWY_EXPORT(findLargestDifference);

float sumOf(const Plane& plane) {
  return HWY_DYNAMIC_DISPATCH(sumValues)(plane);
}

float dot(const Plane& a, const Plane& b) {
  return HWY_DYNAMIC_DISPATCH(sumProducts)(a, b);
}

float weightBelow(const Plane& values, const Plane& weights, float limit) {
  return HWY_DYNAMIC_DISPATCH(sumWeightsBelow)(values, weights, limit);
}

float overlapOf(const Plane& a, const Plane& b) {
  return HWY_DYNAMIC_DISPATCH(findOverlap)(a, b);
}

float largestDifference(const Plane& a, const Plane& b) {
  return HWY_DYNAMIC_DISPATCH(findLargestDifference)(a, b);
}

}  // namespace govos
#endif
