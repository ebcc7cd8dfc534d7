#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "base/wide_vectors.h"
#include "govos/types.h"

namespace govos {

/// At least as many lanes as any vector has. Arrays are padded with it, so that loops need no tail.
inline constexpr int kVectorPad = 64;

constexpr int padToVectors(int count) {
  return (count + kVectorPad - 1) / kVectorPad * kVectorPad;
}

/// A grid of values, row after row, followed by padding that may be read and written.
template <typename T>
class PlaneOf {
 public:
  PlaneOf() = default;
  explicit PlaneOf(Size size, T value = T{}) { assign(size, value); }

  /// The values are unspecified afterwards, unless the size stays the same. Memory only grows.
  void resize(Size size) {
    size_ = size;
    values_.resize(std::max(values_.size(), static_cast<std::size_t>(size.area()) + kVectorPad));
  }
  void assign(Size size, T value) {
    resize(size);
    std::fill(values_.begin(), values_.end(), value);
  }
  /// Sets each value to function(its index). The function may read this plane only at that index.
  template <typename Function>
  void generate(Size size, const Function& function) {
    resize(size);
    withWideVectors([&] {
      T* values = data();
      const int count = area();
      const Function local = function;  // No store can change what this has captured.
#pragma omp simd
      for (int i = 0; i < count; ++i) values[i] = local(i);
    });
  }

  [[nodiscard]] Size size() const {
    return size_;
  }
  [[nodiscard]] int width() const {
    return size_.width;
  }
  [[nodiscard]] int height() const {
    return size_.height;
  }
  [[nodiscard]] int area() const {
    return size_.area();
  }

  T* data() {
    return values_.data();
  }
  [[nodiscard]] const T* data() const {
    return values_.data();
  }
  T* row(int y) {
    return data() + y * width();
  }
  [[nodiscard]] const T* row(int y) const {
    return data() + y * width();
  }
  T& operator[](int index) {
    return data()[index];
  }
  const T& operator[](int index) const {
    return data()[index];
  }
  T& operator()(int x, int y) {
    return row(y)[x];
  }
  const T& operator()(int x, int y) const {
    return row(y)[x];
  }

 private:
  Size size_;
  std::vector<T> values_;
};

using Plane = PlaneOf<float>;
/// Y, Cb and Cr in BT.601, each 0..255.
using ColourPlanes = std::array<Plane, 3>;
inline constexpr float kColourMiddle = 128;
/// The x and y parts of a field of vectors.
using VectorPlanes = std::array<Plane, 2>;

/// Distances are given in nodes of a grid that is this high, and scaled to the one in use.
inline constexpr float kUsualGrid = 120;

/// Nodes of this grid for each node of the usual one.
inline float scaleOf(Size grid) {
  return static_cast<float>(std::min(grid.width, grid.height)) / kUsualGrid;
}
/// A radius on the usual grid, in whole nodes of this one.
inline int radiusOn(Size grid, float nodes) {
  return static_cast<int>(nodes * scaleOf(grid));
}
/// The same for an area.
inline float areaOn(Size grid, float nodes) {
  return nodes * scaleOf(grid) * scaleOf(grid);
}

// These take values, where those of <algorithm> take references: loops over them vectorise.
inline float lesser(float a, float b) {
  return a < b ? a : b;
}
inline float greater(float a, float b) {
  return a > b ? a : b;
}
inline float clampUnit(float value) {
  return lesser(greater(value, 0), 1);
}
/// 0 at `low`, rising to 1 at `high`.
inline float ramp(float value, float low, float high) {
  return clampUnit((value - low) / (high - low));
}
/// A soft threshold: 0 up to two thirds of `level`, and 1 from `level` on.
inline float rising(float value, float level) {
  return ramp(value, level * (2.0F / 3), level);
}
inline float length(const VectorPlanes& vectors, int index) {
  return std::sqrt(vectors[0][index] * vectors[0][index] + vectors[1][index] * vectors[1][index]);
}
/// For running means, which would fade into denormal numbers. Many CPUs are slow on those.
inline float flushed(float value) {
  return std::abs(value) < 1e-6F ? 0 : value;
}
/// From log-odds to a probability, which is never a denormal number.
inline float logistic(float odds) {
  return 1 / (1 + std::exp(lesser(-odds, 12)));
}
inline float mix(float from, float to, float share) {
  return from + share * (to - from);
}

}  // namespace govos
