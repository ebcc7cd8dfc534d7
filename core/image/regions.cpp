#include "image/regions.h"

#include <cstring>

namespace govos {

int Regions::rootOf(int run) {
  while (runs_[run].parent != run) run = runs_[run].parent = runs_[runs_[run].parent].parent;
  return run;
}

/// Lists the runs of each row, and joins those that touch one of the row above.
void Regions::findRuns() {
  const auto [width, height] = inside_.size();
  const auto next = [this](int from, int end, int value) {
    const void* found = std::memchr(&inside_[from], value, end - from);
    return found != nullptr ? static_cast<int>(static_cast<const char*>(found) - inside_.data())
                            : end;
  };
  runs_.clear();
  runs_.reserve(inside_.area() / 2 + height);
  int above = 0;
  for (int end = width; end <= inside_.area() && width > 0; end += width) {
    const auto rowStart = static_cast<int>(runs_.size());
    for (int first = next(end - width, end, 1); first < end;) {
      const int last = next(first, end, 0);
      const auto run = static_cast<int>(runs_.size());
      runs_.push_back({first, last, run});
      while (above < rowStart && runs_[above].last + width <= first) ++above;
      for (int other = above; other < rowStart && runs_[other].first + width < last; ++other) {
        const int own = rootOf(run);
        const int touched = rootOf(other);
        runs_[std::max(own, touched)].parent = std::min(own, touched);
      }
      first = next(last, end, 1);
    }
    above = rowStart;
  }
}

int Regions::find(const Plane& plane) {
  inside_.generate(plane.size(), [&](int i) { return static_cast<char>(plane[i] > 0.5F); });
  findRuns();
  numbers_.assign(plane.size(), 0);
  int count = 0;
  for (int run = 0; run < std::ssize(runs_); ++run) {
    const int root = rootOf(run);
    std::fill(&numbers_[runs_[run].first], &numbers_[runs_[run].last],
              root == run ? ++count : numbers_[runs_[root].first]);
  }
  return count;
}

}  // namespace govos
