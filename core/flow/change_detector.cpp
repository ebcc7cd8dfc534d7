#include "flow/change_detector.h"

#include "image/sums.h"

namespace govos {
namespace {

float peakOf(const Plane& plane) {
  float peak = 0;
#pragma omp simd reduction(max : peak)
  for (int i = 0; i < plane.area(); ++i) peak = greater(peak, plane[i]);
  return peak;
}

}  // namespace

bool ChangeDetector::differs(const Plane& luma) {
  // Lamps flicker, and cameras keep adjusting their exposure.
  const float gain = (sumOf(luma) + 1) / (sumOf(reference_) + 1);
  energy_.generate(luma.size(), [&, gain](int i) {
    const float difference = luma[i] - gain * reference_[i];
    return difference * difference;
  });
  filters_.blur(energy_, 1, energy_);
  const float peak = peakOf(energy_);
  if (calm_ == 0) {
    const float usual = filters_.quantile(energy_, 0.9F);
    if (usual > parameters_.mostUsual) return true;
    tolerance_ =
        parameters_.floor + lesser(parameters_.peakTimes * peak, parameters_.usualTimes * usual);
  }
  return peak > tolerance_;
}

bool ChangeDetector::atRest(const Plane& luma) {
  if (reference_.size() != luma.size() || differs(luma)) {
    reference_ = luma;
    calm_ = 0;
    return false;
  }
  calm_ = std::min(calm_ + 1, parameters_.calmFrames);
  return calm_ == parameters_.calmFrames;
}

}  // namespace govos
