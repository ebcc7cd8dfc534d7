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

float sumOf(const Plane& plane) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < plane.area(); ++i) sum += plane[i];
  return sum;
}

float dot(const Plane& a, const Plane& b) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < a.area(); ++i) sum += a[i] * b[i];
  return sum;
}

void Filters::blur(const Plane& source, int radius, Plane& result) {
  const auto [width, height] = source.size();
  const auto reach = [radius](int at, int length) {
    return static_cast<float>(std::min(at + radius, length - 1) - std::max(at - radius, 0) + 1);
  };

  // Row y + 1 of `columns_` sums the source's rows up to y.
  columns_.resize({width, height + 1});
  std::fill_n(columns_.row(0), width, 0.0F);
  for (int y = 0; y < height; ++y) {
    const float* above = columns_.row(y);
    const float* in = source.row(y);
    float* sums = columns_.row(y + 1);
    for (int x = 0; x < width; ++x) sums[x] = above[x] + in[x];
  }

  // Along a row, sums of 1, 2, 4... neighbours are built by doubling, which vectorises where a
  // running sum would not.
  const int padded = width + 2 * radius;
  line_.resize(2 * static_cast<std::size_t>(padded) + width);
  float* share = line_.data() + 2 * padded;
  for (int x = 0; x < width; ++x) share[x] = 1 / reach(x, width);
  result.resize(source.size());
  for (int y = 0; y < height; ++y) {
    float* run = line_.data();
    float* longer = run + padded;
    const float* top = columns_.row(std::max(y - radius, 0));
    const float* bottom = columns_.row(std::min(y + radius + 1, height));
    std::fill_n(run, padded, 0.0F);
    for (int x = 0; x < width; ++x) run[radius + x] = bottom[x] - top[x];
    float* out = result.row(y);
    std::copy_n(run, width, out);
    for (int length = 2, done = 1; length <= 2 * radius; length *= 2) {
      for (int x = 0; x + length <= padded; ++x) longer[x] = run[x] + run[x + length / 2];
      std::swap(run, longer);
      if ((2 * radius & length) == 0) continue;
      for (int x = 0; x < width; ++x) out[x] += run[done + x];
      done += length;
    }
    const float rows = 1 / reach(y, height);
    for (int x = 0; x < width; ++x) out[x] *= share[x] * rows;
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
