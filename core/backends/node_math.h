// What each step does to one node. The reference back end loops over these, and a GPU's threads
// call them.
#pragma once

#include <cmath>

#include "graph/steps.h"

#ifdef __CUDACC__
#define GOVOS_ANYWHERE __host__ __device__ inline
#else
#define GOVOS_ANYWHERE inline
#endif

namespace govos {

GOVOS_ANYWHERE void extendChain(const ChainStep& step, int node) {
  const int width = step.grid.width;
  const int at = step.from == nullptr ? node : step.from[node];
  step.to[node] = kEnded;
  if (at == kEnded || step.open[at] == 0) return;
  if (step.from == nullptr) {
    const int row = node / width;
    step.x[node] = static_cast<float>(node - row * width);
    step.y[node] = static_cast<float>(row);
  }
  step.x[node] += step.flowX[at];
  step.y[node] += step.flowY[at];
  const int column = static_cast<int>(floorf(step.x[node] + 0.5F));
  const int row = static_cast<int>(floorf(step.y[node] + 0.5F));
  if (column >= 0 && column < width && row >= 0 && row < step.grid.height) {
    step.to[node] = row * width + column;
  }
}

/// The votes that come in along the node's own chains.
GOVOS_ANYWHERE float gatherVotes(const Propagation& step, int node) {
  float total = step.own[node];
  float degree = 1;
  for (int k = 0; k < step.count; ++k) {
    const Neighbour& neighbour = step.neighbours[k];
    const int reached = neighbour.outbound[node];
    if (reached == kEnded) continue;
    total += neighbour.weight * neighbour.labels[reached];
    degree += neighbour.weight;
  }
  return step.symmetric ? total : total / degree;
}

GOVOS_ANYWHERE int cellAlong(const CellAxis& axis, float value) {
  const float cell = value * axis.scale + axis.offset;
  // On a CPU, fminf and fmaxf are calls.
  const auto last = static_cast<float>(axis.count - 1);
  return cell > 0 ? static_cast<int>(cell < last ? cell : last) : 0;
}

GOVOS_ANYWHERE int cellOf(const CellFamily& family, int width, int node) {
  const int row = node / width;
  int cell = cellAlong(family.row, static_cast<float>(row)) * family.column.count +
             cellAlong(family.column, static_cast<float>(node - row * width));
  for (int k = 0; k < 3; ++k) {
    cell = cell * family.axes[k].count + cellAlong(family.axes[k], family.planes[k][node]);
  }
  return cell;
}

GOVOS_ANYWHERE void sharpenNode(const Sharpening& step, float peak, int node) {
  const float fitted = step.fitted[node] / fmaxf(peak, step.leastPeak);
  const float belief = fitted + step.trust * (step.seed[node] - fitted);
  const float label = 1 / (1 + expf(step.steepness * (step.centre - belief)));
  step.labels[node] = label;
  step.messages[node] = step.anchor * step.seed[node] + (1 - step.anchor) * label;
}

GOVOS_ANYWHERE float featureOf(const Column& column, int node) {
  if (column.values == nullptr) return 1;
  const int reached = column.chain == nullptr ? node : column.chain[node];
  return reached == kEnded ? 0 : column.values[reached];
}

GOVOS_ANYWHERE void projectNode(const Features& features, const Projection& step,
                                const float* weights, int node) {
  float predicted = 0;
  for (int k = 0; k < features.count; ++k) {
    predicted += weights[k] * featureOf(features.columns[k], node);
  }
  const float label = (step.base == nullptr ? 0 : step.base[node]) + step.gain * predicted;
  step.labels[node] = step.clip ? fmaxf(label, 0) : label;
}

GOVOS_ANYWHERE Range joined(Range a, Range b) {
  return {fminf(a.low, b.low), fmaxf(a.high, b.high)};
}

/// value <- (value - offset) * gain.
struct Rescaling {
  float offset;
  float gain;
};

GOVOS_ANYWHERE Rescaling rescalingOf(const Normalisation& step, Range range) {
  const float largest = fmaxf(fabsf(range.low), fabsf(range.high));
  const float span = step.keepZero ? largest : range.high - range.low;
  // A plane that is flat but for rounding has no object in it.
  return {step.keepZero ? 0 : range.low, span > 1e-4F * largest + 1e-30F ? 1 / span : 0};
}

GOVOS_ANYWHERE void normaliseNode(const Normalisation& step, Rescaling rescaling, float* plane,
                                  int node) {
  const float emphasis = step.emphasis == nullptr ? 1 : step.emphasis[node];
  plane[node] = (plane[node] - rescaling.offset) * rescaling.gain * emphasis;
}

/// A diagonal entry of F'F + ridge * I. The small excess covers the rounding of sums in single
/// precision, so that the matrix stays positive definite whatever the features.
GOVOS_ANYWHERE double regularised(double entry, double ridge) {
  return entry * (1 + 1e-5) + ridge + 1e-9;
}

}  // namespace govos
