#include "image/filters.h"

#include <algorithm>

namespace govos {
namespace {

constexpr int kSampleStep = 4;

}  // namespace

void halveRows(const Plane& source, int first, int last, Plane& half) {
  const int width = half.width();
  for (int y = first; y < last; ++y) {
    const float* upper = source.row(2 * y);
    const float* lower = source.row(2 * y + 1);
    float* out = half.row(y);
    for (int x = 0; x < width; ++x) {
      out[x] = 0.25F * (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]);
    }
  }
}

Rect boxAbove(const Plane& plane, float level) {
  const int width = plane.width();
  const int height = plane.height();
  int left = width;
  int right = -1;
  int top = height;
  int bottom = -1;
  const auto present = [level](float value) { return value > level; };
  for (int y = 0; y < height; ++y) {
    const float* row = plane.row(y);
    float highest = 0;
#pragma omp simd reduction(max : highest)
    for (int x = 0; x < width; ++x) highest = greater(highest, row[x]);
    if (!present(highest)) continue;
    left = static_cast<int>(std::find_if(row, row + left, present) - row);
    int last = width - 1;
    while (last > right && !present(row[last])) --last;
    right = last;
    top = std::min(top, y);
    bottom = y;
  }
  return bottom < 0 ? Rect{} : Rect{left, top, right + 1 - left, bottom + 1 - top};
}

void centreWeight(Size grid, float sigma, Plane& weight) {
  const float spread = sigma * static_cast<float>(std::min(grid.width, grid.height));
  weight.resize(grid);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const float dx = static_cast<float>(2 * x + 1 - grid.width) / (2 * spread);
      const float dy = static_cast<float>(2 * y + 1 - grid.height) / (2 * spread);
      weight(x, y) = std::exp(-0.5F * (dx * dx + dy * dy));
    }
  }
}

float Filters::quantile(const Plane& plane, float share) {
  sample_.clear();
  for (int y = kSampleStep / 2; y < plane.height(); y += kSampleStep) {
    for (int x = kSampleStep / 2; x < plane.width(); x += kSampleStep) {
      sample_.push_back(plane(x, y));
    }
  }
  return quantileOf(sample_, share);
}

float Filters::quantileWithin(const Plane& plane, const Plane& selection, float share) {
  sample_.clear();
  sample_.reserve(plane.area());
  for (int y = 0; y < plane.height(); y += 2) {
    for (int x = y / 2 % 2; x < plane.width(); x += 2) {
      if (selection(x, y) > 0.5F) sample_.push_back(plane(x, y));
    }
  }
  return quantileOf(sample_, share);
}

float quantileOf(std::vector<float>& values, float share) {
  if (values.empty()) return 0;
  const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<float>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

}  // namespace govos
