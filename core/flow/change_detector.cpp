#include "flow/change_detector.h"

#include "image/sums.h"

namespace govos {

bool ChangeDetector::differs(const Plane& luma) {
  // Lamps flicker, and cameras keep adjusting their exposure.
  const float gain = (sumOf(luma) + 1) / (sumOf(reference_) + 1);
  energy_.generate(luma.size(), [&, gain](int i) {
    const float difference = luma[i] - gain * reference_[i];
    return difference * difference;
  });
  filters_.blur(energy_, 1, energy_);
  if (calm_ == 0) noise_ = filters_.quantile(energy_, 0.9F);
  return noise_ > parameters_.mostNoise ||
         !boxAbove(energy_, parameters_.floor + parameters_.noiseTimes * noise_).empty();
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
