#include "base/effort.h"

#include <utility>

namespace govos {

bool LatenessTimer::isLate(Seconds interval) {
  constexpr Seconds kShortest = 4;
  constexpr Seconds kLongest = 16 * kShortest;
  if (reported_.exchange(false)) {
    if (left_ <= 0) period_ = std::clamp(-left_ < period_ ? 2 * period_ : 0, kShortest, kLongest);
    left_ = period_;
  }
  const bool late = left_ > 0;
  left_ = std::max(left_ - interval, -kLongest);
  return late;
}

double Backlog::add(Arrival arrival) {
  constexpr double kPassing = 0.2;  // Seconds. A key frame, or the start, may take this long.
  constexpr double kIdle = 0.8;     // Of an interval. After such a wait, no frame was in line.
  const double interval = arrival.due - std::exchange(lastDue_, arrival.due);
  const double delay = arrival.now - arrival.due;
  if (delay < usualDelay_ || arrival.waited > kIdle * interval) usualDelay_ = delay;
  return delay - usualDelay_ - std::max(kPassing, interval);
}

void EffortControl::noteWork(double seconds) {
  constexpr double kNodesSaved = 4;
  const double full = halved_ ? kNodesSaved * seconds : seconds;
  // One slow frame may have waited for a key frame, or be the host's doing.
  usual_ = std::min(std::exchange(last_, full), full);
}

Effort EffortControl::choose(bool late, double budget) {
  constexpr double kRoom = 0.7;
  halved_ = halved_ ? late || usual_ > kRoom * budget : late && usual_ > budget;
  return halved_ ? Effort::Halved : late ? Effort::Reduced : Effort::Full;
}

}  // namespace govos
