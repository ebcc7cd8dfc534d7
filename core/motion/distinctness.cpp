#include "motion/distinctness.h"

namespace govos {
namespace {

constexpr float kLeastContrast = 5;    // Levels. Less than this is noise.
constexpr float kTypicalShare = 0.6F;  // Of the object's median, against the highest, in the scale.
constexpr float kChromaWeight = 1.5F;  // Chroma has less range than luma.
constexpr float kBorderGuard = 0.6F;   // From this label on, a node of the border is no background.

}  // namespace

void Distinctness::setChannel(int index, const Plane& values) {
  filters_[index].blur(values, 1, smooth_[index]);
  barrier_.setChannel(index, smooth_[index], index == 0 ? 1 : kChromaWeight, kColourMiddle);
}

void Distinctness::measure(const Plane& guide, Plane& distinct) {
  markBorder(guide, kBorderGuard, border_);
  barrier_.measure(border_, distinct);

  // What is typical of the object counts as distinct, however much more so some highlight is.
  Filters& filters = filters_[0];
  const float low = filters.quantile(distinct, 0.05F);
  const float top = filters.quantile(distinct, 0.98F);
  const float typical = filters.quantileWithin(distinct, guide, 0.5F);
  const float high =
      greater(typical > 0 ? mix(top, typical, kTypicalShare) : top, low + kLeastContrast);
  distinct.generate(distinct.size(), [&](int i) { return ramp(distinct[i], low, high); });
}

}  // namespace govos
