#include "scan/event_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "image/rects.h"

namespace govos {
namespace {

/// A mask's edges flicker, but not opposite ones in the same direction.
bool hasMoved(Rect from, Rect to) {
  constexpr double kStep = 0.1;  // Of the box's size.
  const auto shift = [](int first, int second) {
    return first * second > 0 ? std::min(std::abs(first), std::abs(second)) : 0;
  };
  const double least = std::max(kStep * std::sqrt(to.size().area()), 2.0);
  return std::hypot(shift(to.x - from.x, to.x + to.width - from.x - from.width),
                    shift(to.y - from.y, to.y + to.height - from.y - from.height)) > least;
}

}  // namespace

std::map<std::string, int> MotionEvent::counts() const {
  std::map<std::string, int> counts;
  for (const auto& [id, objectClass] : objects) ++counts[nameOf(objectClass)];
  return counts;
}

std::string MotionEvent::summary() const {
  std::string text;
  for (const auto& [name, count] : counts())
    text += (text.empty() ? "" : ", ") + std::to_string(count) + " " + name;
  return text;
}

std::optional<MotionEvent> EventFinder::takeEnded(std::int64_t time) {
  const std::int64_t pause = std::max(times_.gap, times_.before + times_.after);
  // Times are rounded, and a frame that follows at once is no pause.
  return event_ && time - event_->end > pause + GST_SECOND / 20 ? finish() : std::nullopt;
}

std::vector<FoundObject> EventFinder::add(std::int64_t time, std::int64_t length,
                                          std::span<const FoundObject> objects) {
  constexpr double kLeastSpeed = 0.05;  // Of an object's size, in a second.
  constexpr std::int64_t kMemory = 60 * GST_SECOND;
  constexpr std::int64_t kTrial = GST_SECOND;
  now_ = time + length;
  std::vector<FoundObject> movers;
  for (const FoundObject& object : objects) {
    Place& place = places_.try_emplace(object.id, Place{.first = time}).first->second;
    place.seen = time;
    const bool isNew = place.box.empty();
    // A newcomer that touches a larger object may yet prove to be a piece of it.
    const auto covers = [&](const Instance& other) {
      return other.area > object.area && overlap(other.box, object.box);
    };
    if (isNew && time - place.first < kTrial && std::ranges::any_of(objects, covers)) continue;
    const double speed =
        std::hypot(object.velocityX, object.velocityY) * GST_SECOND / static_cast<double>(length);
    if (isNew || speed > kLeastSpeed * std::sqrt(object.area) || hasMoved(place.box, object.box)) {
      place.box = object.box;
      movers.push_back(object);
    }
  }
  std::erase_if(places_, [&](const auto& entry) { return time - entry.second.seen > kMemory; });
  if (movers.empty()) return movers;
  if (!event_) event_ = MotionEvent{time};
  event_->end = now_;
  for (const FoundObject& object : movers) event_->objects[object.id] = object.objectClass;
  return movers;
}

std::optional<MotionEvent> EventFinder::finish() {
  if (event_) {
    event_->start = std::max<std::int64_t>(event_->start - times_.before, 0);
    event_->end = std::min(event_->end + times_.after, now_);
  }
  return std::exchange(event_, std::nullopt);
}

}  // namespace govos
