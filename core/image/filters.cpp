#include "image/filters.h"

#include <algorithm>

namespace govos {
namespace {

constexpr int kSampleStep = 4;

template <float (*kPick)(float, float)>
void pickAround(const Plane& source, Plane& line, Plane& result) {
  const auto [width, height] = source.size();
  result.resize(source.size());
  for (int y = 0; y < height; ++y) {
    const float* above = source.row(std::max(y - 1, 0));
    const float* own = source.row(y);
    const float* below = source.row(std::min(y + 1, height - 1));
    line.generate({width, 1}, [&](int x) { return kPick(kPick(above[x], own[x]), below[x]); });
    const float* column = line.data();
    float* out = result.row(y);
    for (int x = 1; x < width - 1; ++x)
      out[x] = kPick(kPick(column[x - 1], column[x]), column[x + 1]);
    out[0] = out[1];
    out[width - 1] = out[width - 2];
  }
}

}  // namespace

void Filters::erode(const Plane& source, Plane& result) {
  pickAround<lesser>(source, line_, result);
}

void Filters::dilate(const Plane& source, Plane& result) {
  pickAround<greater>(source, line_, result);
}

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

void regrid(Size grid, Plane& plane) {
  const Plane before = plane;
  plane.generate(grid, [&](int i) {
    return before((2 * (i % grid.width) + 1) * before.width() / (2 * grid.width),
                  (2 * (i / grid.width) + 1) * before.height() / (2 * grid.height));
  });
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

float meanChroma(const ColourPlanes& colour) {
  constexpr int kStep = 13;
  float chroma = 0;
  float count = 0;
  for (int i = 0; i < colour[0].area(); i += kStep, ++count)
    chroma += std::abs(colour[1][i] - kColourMiddle) + std::abs(colour[2][i] - kColourMiddle);
  return chroma / count;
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
