#pragma once

#include <algorithm>
#include <utility>

#include "stopwatch.h"

namespace govos {

/// Decides when a stage works at half its resolution. Skipping frames doesn't save a stream in
/// which the work on a single one takes longer than the sink waits.
class Strain {
 public:
  /// Does a frame's work, and notes its time.
  template <typename Work>
  void time(const Work& work) {
    double seconds = 0;
    {
      const Stopwatch stopwatch(seconds);
      work();
    }
    note(seconds);
  }

  /// What the stage took for a frame, at the present resolution.
  void note(double seconds) {
    constexpr double kRelief = 4;
    const double full = halved_ ? kRelief * seconds : seconds;
    // One slow frame may be a key frame, or the host's doing.
    usual_ = std::min(std::exchange(last_, full), full);
  }

  /// Only a stream that is `hurried` gives up anything. It gets it back when that would fit well.
  void weigh(bool hurried, double budget) {
    constexpr double kRoom = 0.7;
    halved_ = halved_ ? hurried || usual_ > kRoom * budget : hurried && usual_ > budget;
  }

  [[nodiscard]] bool halved() const { return halved_; }

 private:
  double last_ = 0;
  double usual_ = 0;
  bool halved_ = false;
};

}  // namespace govos
