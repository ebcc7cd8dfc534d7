#pragma once

#include <algorithm>
#include <cstdint>

namespace govos {

/// Picks frames about a period apart. Times are nanoseconds.
class Sampler {
 public:
  /// With 0, it picks all.
  explicit Sampler(std::int64_t period) : period_(period) {}

  bool picks(std::int64_t time) {
    if (period_ > 0 && time < due_ - period_ / 10) return false;
    // A late frame moves the next one only a little, so that the rate holds.
    due_ = std::max(due_, time - period_ / 4) + period_;
    return true;
  }

 private:
  std::int64_t period_;
  std::int64_t due_ = 0;
};

}  // namespace govos
