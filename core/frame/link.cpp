#include "frame/link.h"

#include <cmath>
#include <string>

namespace govos {
namespace {

void resampleField(const FlowField& field, Size grid, Resampler& resampler, Link& link,
                   ThreadPool& pool) {
  const auto [width, height] = field.size;
  if (field.vectors == nullptr || std::min(width, height) < 1 ||
      std::max(width, height) > kMaxSide) {
    throw Error("A flow field is missing, or its size (" + std::to_string(width) + "x" +
                std::to_string(height) + ") is not within 1x1 to 8192x8192.");
  }
  for (int part = 0; part < 2; ++part) {
    link.flow[part].resize(grid);
    if (field.size == grid) continue;  // settleRows() reads it directly.
    resampler.run(componentOf(field, part), {0, 0, width, height}, link.flow[part], pool);
  }
  link.known.resize(grid);
  link.target.resize(grid);
  link.open.resize(grid);
}

/// Rescales the vectors, clears the unknown ones, and finds where each leads.
void settleRows(const FlowField& field, int first, int last, Link& link) {
  const int width = link.known.width();
  const auto right = static_cast<float>(width);
  const auto bottom = static_cast<float>(link.known.height());
  const float scaleX = right / static_cast<float>(field.size.width);
  const float scaleY = bottom / static_cast<float>(field.size.height);
  for (int y = first; y < last; ++y) {
    float* flowX = link.flow[0].row(y);
    float* flowY = link.flow[1].row(y);
    if (field.size == link.known.size()) {
      const float* vectors = field.vectors + 2 * y * width;
      for (int x = 0; x < width; ++x) {
        flowX[x] = vectors[2 * x];
        flowY[x] = vectors[2 * x + 1];
      }
    }
    float* known = link.known.row(y);
    float* open = link.open.row(y);
    int* target = link.target.row(y);
#pragma omp simd
    for (int x = 0; x < width; ++x) {
      // A mean that took in an unknown vector is NaN, or far longer than the picture.
      const float rawX = flowX[x] * scaleX;
      const float rawY = flowY[x] * scaleY;
      const bool usable = std::abs(rawX) + std::abs(rawY) < right + bottom;
      flowX[x] = usable ? rawX : 0;
      flowY[x] = usable ? rawY : 0;
      known[x] = usable ? 1 : 0;
      const float toX = static_cast<float>(x) + flowX[x] + 0.5F;
      const float toY = static_cast<float>(y) + flowY[x] + 0.5F;
      const float insideX = lesser(greater(toX, 0), right - 0.001F);
      const float insideY = lesser(greater(toY, 0), bottom - 0.001F);
      open[x] = std::abs(toX - insideX) + std::abs(toY - insideY) == 0 ? known[x] : 0;
      target[x] = static_cast<int>(insideY) * width + static_cast<int>(insideX);
    }
  }
}

/// Closes the link where the opposite flow doesn't lead back, as at an occlusion.
void closeMismatches(const Link& opposite, Link& link) {
  constexpr float kFloor = 0.25F;  // Squared nodes that the two may miss each other by...
  constexpr float kShare = 0.05F;  // ...plus this share of the squared flow.
  link.open.generate(link.open.size(), [&](int i) {
    const float x = link.flow[0][i];
    const float y = link.flow[1][i];
    const float missX = x + opposite.flow[0][link.target[i]];
    const float missY = y + opposite.flow[1][link.target[i]];
    const float open = link.open[i];
    return missX * missX + missY * missY <= kFloor + kShare * (x * x + y * y) ? open : 0;
  });
}

}  // namespace

void Link::findTargets() {
  const auto [width, height] = flow[0].size();
  const auto nearest = [](int start, float step, int count) {
    return std::clamp(start + static_cast<int>(std::lrint(step)), 0, count - 1);
  };
  target.resize({width, height});
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x)
      target(x, y) = nearest(y, flow[1](x, y), height) * width + nearest(x, flow[0](x, y), width);
  }
}

void Link::invert(const Link& opposite) {
  const Size grid = opposite.open.size();
  open.assign(grid, 0);
  target.generate(grid, [](int i) { return i; });
  for (int part = 0; part < 2; ++part)
    flow[part].generate(grid, [&](int i) { return -opposite.flow[part][i]; });
  for (int i = 0; i < grid.area(); ++i) {
    if (opposite.open[i] == 0) continue;
    const int node = opposite.target[i];
    for (int part = 0; part < 2; ++part) flow[part][node] = -opposite.flow[part][i];
    open[node] = 1;
    target[node] = i;
  }
}

void PairReader::read(const FlowField& forward, const FlowField& backward, Size grid, Pair& pair,
                      ThreadPool& pool) {
  resampleField(forward, grid, resamplers_[0], pair.forward, pool);
  resampleField(backward, grid, resamplers_[1], pair.backward, pool);
  pool.runSides(grid.height, [&](int side, int first, int last) {
    settleRows(side == 0 ? forward : backward, first, last,
               side == 0 ? pair.forward : pair.backward);
  });
  pool.inParallel([&] { closeMismatches(pair.backward, pair.forward); },
                  [&] { closeMismatches(pair.forward, pair.backward); });
}

}  // namespace govos
