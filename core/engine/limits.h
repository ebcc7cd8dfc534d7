#pragma once

#include "govos/extras.h"
#include "govos/settings.h"

namespace govos {

/// Returns `settings`, or throws an Error that names the one that is out of its range.
const Settings& checked(const Settings& settings, const ExtraSettings& extras);

/// How the anchored method shares out the memory of a whole shot, in bytes. The rest is on disk.
struct ShotBudget {
  explicit ShotBudget(const Settings& settings);

  /// The most frames of that size in the graph at once, or 0 if they would be too few to work on.
  [[nodiscard]] int stretchFor(std::size_t frameBytes) const;

  std::size_t graph;
  std::size_t records;
  std::size_t pictures;  ///< For the engine's caller.
};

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
