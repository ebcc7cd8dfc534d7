#include "frame/levels.h"

#include "image/filters.h"

namespace govos {
namespace {

constexpr float kSigmoidTail = 0.08F;  // A sigmoid never gets to 0 or 1.

/// Spectral labels have no scale. They are split in the middle between the mean of those above and
/// the mean of those below (Ridler and Calvard, 1978), which one stray peak cannot move.
void split(const Plane& raw, Plane& labels) {
  constexpr int kRounds = 4;
  const auto [least, most] = std::minmax_element(raw.data(), raw.data() + raw.area());
  if (*most - *least <= 1e-4F * std::abs(*most)) return labels.assign(raw.size(), 0);
  float low = *least;
  float high = *most;
  for (int round = 0; round < kRounds; ++round) {
    const float middle = (low + high) / 2;
    labels.generate(raw.size(), [&](int i) { return -raw[i]; });
    low = -meanAbove(labels, -middle);
    high = meanAbove(raw, middle);
  }
  const float middle = (low + high) / 2;
  const float reach = greater(high - low, 1e-30F);
  labels.generate(raw.size(), [&](int i) { return clampUnit(0.5F + (raw[i] - middle) / reach); });
}

}  // namespace

void stretch(const FrameLabels& result, Plane& labels) {
  const Plane& raw = result.labels;
  if (result.relative) return split(raw, labels);
  labels.generate(raw.size(), [&](int i) { return ramp(raw[i], kSigmoidTail, 1 - kSigmoidTail); });
}

float meanAbove(const Plane& labels, float threshold) {
  float sum = 0;
  float count = 0;
#pragma omp simd reduction(+ : sum, count)
  for (int i = 0; i < labels.area(); ++i) {
    const float counts = labels[i] > threshold ? 1 : 0;
    sum += counts * labels[i];
    count += counts;
  }
  return count > 0 ? sum / count : threshold;
}

}  // namespace govos
