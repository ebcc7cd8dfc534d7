#pragma once

#include <map>
#include <optional>
#include <span>

#include "findings.h"

namespace govos {

/// A time in which objects move. Times are nanoseconds.
struct MotionEvent {
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::map<std::uint64_t, ObjectClass> objects;

  /// How many of each class there are, by its name.
  [[nodiscard]] std::map<std::string, int> counts() const;
  /// Such as "2 person, 1 vehicle".
  [[nodiscard]] std::string summary() const;
};

struct EventTimes {
  std::int64_t before = 500'000'000;
  std::int64_t after = 500'000'000;
  std::int64_t gap = 2'000'000'000;  ///< A shorter pause does not end an event.
};

/// From each frame's objects to events. An object that stands still counts as absent.
class EventFinder {
 public:
  explicit EventFinder(const EventTimes& times) : times_(times) {}

  /// The event that is over by that time, if one is. Call it before add().
  std::optional<MotionEvent> takeEnded(std::int64_t time);
  /// Takes the objects of a frame that lasts for `length`, and returns those that move.
  std::vector<FoundObject> add(std::int64_t time, std::int64_t length,
                               std::span<const FoundObject> objects);
  /// The event that the input ends in, if it does.
  std::optional<MotionEvent> finish();

 private:
  struct Place {
    Rect box;  // Where an object was when it last moved. Empty until it counts.
    std::int64_t first = 0;
    std::int64_t seen = 0;
  };

  EventTimes times_;
  std::map<std::uint64_t, Place> places_;
  std::optional<MotionEvent> event_;  // Without the time before and after.
  std::int64_t now_ = 0;              // The end of the latest frame.
};

}  // namespace govos
