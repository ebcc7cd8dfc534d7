#include "motion/slow_motion.h"

#include <utility>

#include "image/sums.h"

namespace govos {
namespace {

Picture lumaOf(const Snapshot& snapshot) {
  const Size grid = snapshot.grid();
  return {.components = {{{snapshot.luma.data(), snapshot.luma.width()}}},
          .region = {0, 0, 2 * grid.width, 2 * grid.height}};
}

}  // namespace

void SlowMotionStage::Reference::take(const Snapshot& now) {
  picture = now;
  disturbed.assign(now.grid(), 0);
  frames = 0;
  age = 0;
}

void SlowMotionStage::restart(const Snapshot& picture) {
  older_.take(picture);
  newer_.take(picture);
  for (Plane& part : heading_) part.assign(picture.grid(), 0);
}

void SlowMotionStage::Comparison::make(const Snapshot& then, const Snapshot& now,
                                       const Expectation& expected, Visibility visibility,
                                       ThreadPool& pool) {
  estimator.reset();
  estimator.setCoarse(true);
  estimator.push(lumaOf(then));
  estimator.push(lumaOf(now));
  const Size size = estimator.fieldSize();
  for (std::vector<float>& field : fields) field.resize(2 * static_cast<std::size_t>(size.area()));
  estimator.estimate(fields[0].data(), fields[1].data());
  reader.read({fields[0].data(), size}, {fields[1].data(), size}, now.grid(), pair, pool);

  measureContrast(now.colour[0], filters, contrast);
  meter.measure(now, then, pair.backward, contrast, expected.labels, {expected.fixedCamera, false},
                motion);
  verifier.start(then);
  verifier.extend({.current = &now, .previous = &then, .pair = &pair}, motion, expected.labels,
                  visibility, verified);
}

float SlowMotionStage::findSeed(const Comparison& comparison, const Plane& allowed, Plane& seed) {
  const Size grid = allowed.size();
  const Motion& motion = comparison.motion;
  const float least =
      parameters_.leastWay * scaleOf(grid) + parameters_.parallax * motion.cameraSpeed;
  const float most = parameters_.fastest * scaleOf(grid) * static_cast<float>(older_.frames);
  const VectorPlanes& residual = motion.residual;
  carried_.generate(grid, [&](int i) {
    return ramp(motion.speed[i], least / 2, least) * ramp(length(residual, i), 2 * most, most) *
           comparison.pair.backward.open[i] * comparison.verified[i];
  });
  // Leaves and water sway to and fro. A mover has gone the same way at the last comparison.
  seed.generate(grid, [&](int i) {
    const float onward = residual[0][i] * heading_[0][i] + residual[1][i] * heading_[1][i];
    const float lengths = length(residual, i) * length(heading_, i);
    return carried_[i] * allowed[i] * rising(onward, 0.8F * lengths + least * least / 8);
  });
  heading_ = residual;
  return greater(motion.cameraSpeed, dot(seed, motion.speed) / (sumOf(seed) + 1));
}

void SlowMotionStage::observe(const Observation& frame, const Expectation& expected,
                              const Movers& movers, Visibility visibility, ThreadPool& pool,
                              Plane& seed) {
  const Size grid = frame.grid();
  if (frame.pair == nullptr) {
    cameraWay_ = 0;
    seed.assign(grid, 0);
    return restart(*frame.current);
  }
  frame.pair->backward.fetch(seed, carried_);
  seed.generate(grid, [&](int i) { return carried_[i] * frame.pair->backward.open[i]; });
  for (Reference* reference : {&older_, &newer_}) {
    ++reference->frames;
    reference->age += frame.interval;
    Plane& disturbed = reference->disturbed;
    disturbed.generate(grid, [&](int i) { return greater(disturbed[i], movers.verified[i]); });
  }
  cameraWay_ += movers.ahead.cameraSpeed;
  if (newer_.frames % parameters_.step != 0) return;
  const float cameraSpeed = std::exchange(cameraWay_, 0) / static_cast<float>(parameters_.step);
  if (cameraSpeed > parameters_.fastest * scaleOf(grid) || visibility.poor() ||
      !allowanceOf(frame.effort).slowMotion) {
    seed.assign(grid, 0);
    return restart(*frame.current);
  }
  const float way = comparisons_.lend([&](Comparison& comparison) {
    comparison.make(older_.picture, *frame.current, expected, visibility, pool);
    return findSeed(comparison, expected.allowed, seed);
  });
  seed.generate(
      grid, [&](int i) { return seed[i] * (1 - movers.captions[i]) * (1 - older_.disturbed[i]); });
  if (way < parameters_.longestWay * scaleOf(grid) && newer_.age < parameters_.longestWait) return;
  std::swap(older_, newer_);
  newer_.take(*frame.current);
}

}  // namespace govos
