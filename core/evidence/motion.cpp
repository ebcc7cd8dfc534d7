#include "evidence/motion.h"

#include <cmath>

#include "image/sums.h"

namespace govos {

void MotionMeter::measure(const Snapshot& source, const Snapshot& target, const Link& link,
                          const Plane& guide, bool fixed, const Tuning& tuning, Motion& motion) {
  const Size grid = source.grid();
  measureContrast(source.colour[0], tuning);
  warpError(source, target, link.flow, flowError_);
  filters_.blur(flowError_, tuning.errorRadius, flowError_);
  motion.blank.generate(grid, [&](int i) {
    const float noise = tuning.blankContrast + tuning.blankNoise * flowError_[i];
    return greater(contrast_[i], std::abs(source.colour[0][i] - target.colour[0][i])) < noise
               ? 1.0F
               : 0.0F;
  });
  fitCamera(link, guide, fixed, motion.blank, tuning);
  warpError(source, target, camera_, cameraError_);
  filters_.blur(cameraError_, tuning.errorRadius, cameraError_);

  motion.confirmed.generate(grid, [&](int i) {
    const float gain = cameraError_[i] - flowError_[i];
    return link.known[i] * clampUnit(gain / (tuning.gainFloor + tuning.gainShare * flowError_[i]));
  });
  const float floor = tuning.changeFloor + filters_.quantile(cameraError_, 0.5F);
  motion.change.generate(grid, [&](int i) {
    return link.known[i] *
           clampUnit(cameraError_[i] / (floor + tuning.changeContrast * contrast_[i]) - 1);
  });
  motion.ripple.generate(grid, [&](int i) {
    return clampUnit(flowError_[i] / (tuning.rippleFloor + tuning.rippleContrast * contrast_[i]) -
                     0.5F);
  });
  VectorPlanes& residual = motion.residual;
  for (int part = 0; part < 2; ++part) {
    residual[part].generate(
        grid, [&](int i) { return link.known[i] * (link.flow[part][i] - camera_[part][i]); });
  }
  motion.speed.generate(grid, [&](int i) { return length(residual, i) * motion.confirmed[i]; });
  motion.noise = filters_.quantile(motion.speed, 0.6F);
  motion.cameraSpeed = 0;
  for (const int i : {0, grid.width - 1, grid.area() - grid.width, grid.area() - 1}) {
    motion.cameraSpeed = greater(motion.cameraSpeed, length(camera_, i));
  }
}

void MotionMeter::measureContrast(const Plane& luma, const Tuning& tuning) {
  const auto [width, height] = luma.size();
  contrast_.resize(luma.size());
  for (int y = 0; y < height; ++y) {
    const float* row = luma.row(y);
    const float* below = luma.row(std::min(y + 1, height - 1));
    float* out = contrast_.row(y);
    for (int x = 0; x < width - 1; ++x)
      out[x] = std::abs(row[x] - row[x + 1]) + std::abs(row[x] - below[x]);
    out[width - 1] = out[width - 2];
  }
  filters_.blur(contrast_, tuning.errorRadius, contrast_);
}

/// Where the picture is blank, flow is only a guess from whatever has texture, and that may be the
/// object. So blank nodes speak for a camera at rest, if it has been or if most of them are blank.
void MotionMeter::fitCamera(const Link& link, const Plane& guide, bool fixed, const Plane& blank,
                            const Tuning& tuning) {
  const Size grid = blank.size();
  if (centre_.size() != grid) centreWeight(grid, 0.5F, centre_);
  const float blankTrust = fixed ? 1 : tuning.blankTrust;
  const float atRest =
      fixed || sumOf(blank) > tuning.blankShare * static_cast<float>(grid.area()) ? 1 : 0;
  trust_.generate(grid, [&](int i) {
    return link.known[i] * mix(1, blankTrust, blank[i]) * (1 - tuning.centreDistrust * centre_[i]) *
           (1 - tuning.objectDistrust * guide[i]);
  });
  for (int part = 0; part < 2; ++part) {
    camera_[part].generate(grid,
                           [&](int i) { return link.flow[part][i] * (1 - atRest * blank[i]); });
  }
  fit_.fit(trust_, tuning, camera_);
}

}  // namespace govos
