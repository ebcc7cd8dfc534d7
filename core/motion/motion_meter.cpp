#include "motion/motion_meter.h"

#include <cmath>

#include "image/sums.h"

namespace govos {

void measureContrast(const Plane& luma, Filters& filters, Plane& contrast) {
  const auto [width, height] = luma.size();
  contrast.resize(luma.size());
  for (int y = 0; y < height; ++y) {
    const float* row = luma.row(y);
    const float* below = luma.row(std::min(y + 1, height - 1));
    float* out = contrast.row(y);
    for (int x = 0; x < width - 1; ++x)
      out[x] = std::abs(row[x] - row[x + 1]) + std::abs(row[x] - below[x]);
    out[width - 1] = out[width - 2];
  }
  filters.blur(contrast, 1, contrast);
}

void MotionMeter::measure(const Snapshot& source, const Snapshot& target, const Link& link,
                          const Plane& contrast, const Plane& guide, Mount mount, Motion& motion) {
  const Size grid = source.grid();
  warpError(source, target, link.flow, motion.error);
  filters_.blur(motion.error, 1, motion.error);
  motion.blank.generate(grid, [&](int i) {
    const float noise = parameters_.blankContrast + parameters_.blankNoise * motion.error[i];
    return greater(contrast[i], std::abs(source.colour[0][i] - target.colour[0][i])) < noise ? 1.0F
                                                                                             : 0.0F;
  });
  fitCamera(link, guide, mount.fixed, motion.blank, motion.camera);
  for (int part = 0; part < 2 && mount.misled; ++part) rest_[part].assign(grid, 0);
  const VectorPlanes& camera = mount.misled ? rest_ : motion.camera;
  warpError(source, target, camera, cameraError_);
  filters_.blur(cameraError_, 1, cameraError_);

  motion.confirmed.generate(grid, [&](int i) {
    const float gain = cameraError_[i] - motion.error[i];
    return link.known[i] *
           clampUnit(gain / (parameters_.gainFloor + parameters_.gainShare * motion.error[i]));
  });
  VectorPlanes& residual = motion.residual;
  for (int part = 0; part < 2; ++part) {
    residual[part].generate(
        grid, [&](int i) { return link.known[i] * (link.flow[part][i] - camera[part][i]); });
  }
  motion.speed.generate(grid, [&](int i) { return length(residual, i) * motion.confirmed[i]; });
  motion.noise = filters_.quantile(motion.speed, parameters_.noiseQuantile);
  motion.cameraSpeed = motion.deformation = 0;
  const int middle = grid.height / 2 * grid.width + grid.width / 2;
  for (const int i : {0, grid.width - 1, grid.area() - grid.width, grid.area() - 1}) {
    motion.cameraSpeed = greater(motion.cameraSpeed, length(camera, i));
    motion.deformation = greater(motion.deformation, std::hypot(camera[0][i] - camera[0][middle],
                                                                camera[1][i] - camera[1][middle]));
  }
}

/// Where the picture is blank, flow is only a guess from whatever has texture, and that may be the
/// object. So blank nodes speak for a camera at rest, if it has been or if most of them are blank.
void MotionMeter::fitCamera(const Link& link, const Plane& guide, bool fixed, const Plane& blank,
                            VectorPlanes& camera) {
  const Size grid = blank.size();
  if (centre_.size() != grid) centreWeight(grid, 0.5F, centre_);
  const float blankTrust = fixed ? 1 : parameters_.blankTrust;
  const float atRest =
      fixed || sumOf(blank) > parameters_.blankShare * static_cast<float>(grid.area()) ? 1 : 0;
  trust_.generate(grid, [&](int i) {
    return link.known[i] * mix(1, blankTrust, blank[i]) *
           (1 - parameters_.centreDistrust * centre_[i]) *
           (1 - parameters_.objectDistrust * guide[i]);
  });
  for (int part = 0; part < 2; ++part) {
    camera[part].generate(grid,
                          [&](int i) { return link.flow[part][i] * (1 - atRest * blank[i]); });
  }
  fit_.fit(camera, trust_, camera);
}

}  // namespace govos
