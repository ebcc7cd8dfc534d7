#include "evidence/motion.h"

#include <cmath>

#include "image/sums.h"

namespace govos {

void measureContrast(const Plane& luma, const Tuning& tuning, Filters& filters, Plane& contrast) {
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
  filters.blur(contrast, tuning.errorRadius, contrast);
}

void MotionMeter::measure(const Snapshot& source, const Snapshot& target, const Link& link,
                          const Plane& contrast, const Plane& guide, Mount mount,
                          const Tuning& tuning, Motion& motion) {
  const Size grid = source.grid();
  warpError(source, target, link.flow, motion.error);
  filters_.blur(motion.error, tuning.errorRadius, motion.error);
  motion.blank.generate(grid, [&](int i) {
    const float noise = tuning.blankContrast + tuning.blankNoise * motion.error[i];
    return greater(contrast[i], std::abs(source.colour[0][i] - target.colour[0][i])) < noise ? 1.0F
                                                                                             : 0.0F;
  });
  fitCamera(link, guide, mount.fixed, motion.blank, tuning, motion.camera);
  for (int part = 0; part < 2 && mount.misled; ++part) rest_[part].assign(grid, 0);
  const VectorPlanes& camera = mount.misled ? rest_ : motion.camera;
  warpError(source, target, camera, cameraError_);
  filters_.blur(cameraError_, tuning.errorRadius, cameraError_);

  motion.confirmed.generate(grid, [&](int i) {
    const float gain = cameraError_[i] - motion.error[i];
    return link.known[i] *
           clampUnit(gain / (tuning.gainFloor + tuning.gainShare * motion.error[i]));
  });
  VectorPlanes& residual = motion.residual;
  for (int part = 0; part < 2; ++part) {
    residual[part].generate(
        grid, [&](int i) { return link.known[i] * (link.flow[part][i] - camera[part][i]); });
  }
  motion.speed.generate(grid, [&](int i) { return length(residual, i) * motion.confirmed[i]; });
  motion.noise = filters_.quantile(motion.speed, 0.6F);
  motion.cameraSpeed = 0;
  for (const int i : {0, grid.width - 1, grid.area() - grid.width, grid.area() - 1}) {
    motion.cameraSpeed = greater(motion.cameraSpeed, length(camera, i));
  }
}

/// Where the picture is blank, flow is only a guess from whatever has texture, and that may be the
/// object. So blank nodes speak for a camera at rest, if it has been or if most of them are blank.
void MotionMeter::fitCamera(const Link& link, const Plane& guide, bool fixed, const Plane& blank,
                            const Tuning& tuning, VectorPlanes& camera) {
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
    camera[part].generate(grid,
                          [&](int i) { return link.flow[part][i] * (1 - atRest * blank[i]); });
  }
  fit_.fit(trust_, tuning, camera);
}

}  // namespace govos
