#pragma once

#include <vector>

#include "image/plane.h"

namespace govos {

/// Numbers the 4-connected regions in which a plane is above a half.
class Regions {
 public:
  /// Returns how many there are. They are numbered from 1, in reading order; 0 is everything else.
  int find(const Plane& plane);

  int operator[](int node) const { return numbers_[node]; }
  /// Calls visit(region, first, last) for each run of nodes within a row, in reading order.
  template <typename Visit>
  void forEachRun(const Visit& visit) const {
    for (const Run& run : runs_) visit(numbers_[run.first], run.first, run.last);
  }
  /// Calls visit(region, node) for each node that is in one, in reading order.
  template <typename Visit>
  void forEachNode(const Visit& visit) const {
    forEachRun([&](int region, int first, int last) {
      for (int node = first; node < last; ++node) visit(region, node);
    });
  }

 private:
  /// The nodes first..last of one row. Its parents lead to the first run of its region.
  struct Run {
    int first;
    int last;
    int parent;
  };

  int rootOf(int run);
  void findRuns();

  PlaneOf<char> inside_;
  std::vector<Run> runs_;
  PlaneOf<int> numbers_;
};

}  // namespace govos
