#pragma once

#include <vector>

#include "image/plane.h"

namespace govos {

/// Numbers the 4-connected regions in which a plane is above a half.
class Regions {
 public:
  /// Returns how many there are. They are numbered from 1; 0 is everything else.
  int find(const Plane& plane) {
    const auto [width, height] = plane.size();
    numbers_.generate(plane.size(), [&](int i) { return plane[i] > 0.5F ? kUnvisited : 0; });
    pending_.reserve(plane.area());
    int count = 0;
    const auto visit = [&](int node) {
      if (numbers_[node] != kUnvisited) return;
      numbers_[node] = count;
      pending_.push_back(node);
    };
    for (int start = 0; start < plane.area(); ++start) {
      if (numbers_[start] != kUnvisited) continue;
      ++count;
      for (visit(start); !pending_.empty();) {
        const int node = pending_.back();
        pending_.pop_back();
        if (node % width > 0) visit(node - 1);
        if (node % width < width - 1) visit(node + 1);
        if (node >= width) visit(node - width);
        if (node < width * (height - 1)) visit(node + width);
      }
    }
    return count;
  }

  int operator[](int node) const { return numbers_[node]; }

 private:
  static constexpr int kUnvisited = -1;
  PlaneOf<int> numbers_;
  std::vector<int> pending_;
};

}  // namespace govos
