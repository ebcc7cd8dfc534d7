#include "media/damage_log.h"

#include <iomanip>
#include <sstream>
#include <utility>

#include "messages.h"

namespace govos {

void DamageLog::note(bool certain, std::int64_t blankBytes) {
  if (!place_) place_ = {.start = next_.value_or(0)};
  place_->certain = place_->certain || certain;
  place_->blankBytes += blankBytes;
  place_->framesSince = 0;
}

void DamageLog::addFrame(std::int64_t time, std::int64_t duration, bool patched) {
  // A sign in a packet comes this many frames early, at most: decoders reorder, and have threads.
  constexpr int kLongestDelay = 32;
  if (!place_) gaps_.clear();
  const std::int64_t gap = time - next_.value_or(time);
  if (duration > 0 && 2 * gap > duration)
    gaps_.push_back({time - gap, gap, (gap + duration / 2) / duration});
  if (patched) note(true);
  if (patched && place_->patched++ == 0) place_->start = time;
  next_ = time + duration;
  if (place_ && ++place_->framesSince > kLongestDelay) finish();
}

void DamageLog::finish() {
  constexpr int kMostPlaces = 10;
  constexpr double kSecond = 1e9;
  if (!place_) return;
  const Place place = *std::exchange(place_, {});
  if (!place.certain && gaps_.empty()) return;
  if (++reported_ > kMostPlaces) return warn(name_ + " is damaged in further places.");
  Gap lost{gaps_.empty() ? place.start : gaps_.front().start, 0, 0};
  for (const Gap& gap : std::exchange(gaps_, {})) {
    lost.length += gap.length;
    lost.frames += gap.frames;
  }
  std::ostringstream text;
  text << std::fixed << std::setprecision(2) << name_ << " is damaged near "
       << static_cast<double>(lost.start) / kSecond << " s.";
  if (place.blankBytes > 0) text << " Blank bytes: " << place.blankBytes << '.';
  if (timed_) {
    text << " Missing frames: " << lost.frames << " (" << static_cast<double>(lost.length) / kSecond
         << " s).";
  }
  text << " Patched frames: " << place.patched << '.';
  if (!timed_) text << " Its format only counts its frames, so the later ones may come early.";
  warn(text.str());
}

}  // namespace govos
