#pragma once

#include "govos/extras.h"
#include "govos/settings.h"

namespace govos {

/// Returns `settings`, or throws an Error that names the one that is out of its range.
const Settings& checked(const Settings& settings, const ExtraSettings& extras);

/// Counts the frames of a shot, and the memory that they take if all of them are kept.
class ShotCounter {
 public:
  explicit ShotCounter(const Settings& settings) : limitMiB_(settings.memoryLimitMiB) {}

  /// Throws Error if that many more bytes pass the limit.
  void reserve(std::uint64_t bytes);
  void addFrame() { ++frames_; }
  void endShot() { frames_ = bytes_ = 0; }

  /// Whether another frame can join the shot. Frame numbers start again long before they overflow.
  [[nodiscard]] bool open() const { return frames_ > 0 && frames_ < 1U << 30; }

 private:
  unsigned limitMiB_;
  std::uint64_t frames_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace govos
