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
