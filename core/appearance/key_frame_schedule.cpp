#include "appearance/key_frame_schedule.h"

#include "image/rects.h"
#include "image/sums.h"

namespace govos {

void Attention::follow(const Plane& labels, const Link& backward) {
  const float mass = sumOf(labels) + 1;
  for (int part = 0; part < 2; ++part) velocity[part] = -dot(labels, backward.flow[part]) / mass;
}

int KeyFrameSchedule::leadFor(Seconds interval) const {
  constexpr float kMostFrames = 1000;
  return static_cast<int>(lesser(parameters_.trunkTime / interval, kMostFrames));
}

int KeyFrameSchedule::holdFor(int lookahead, Seconds interval) const {
  // The graph keeps one frame, which brings the forward flow.
  const int spare = lookahead == kWholeShot ? parameters_.mostHold : std::max(lookahead - 1, 0);
  return std::min({spare, parameters_.mostHold, leadFor(interval)});
}

Rect KeyFrameSchedule::closeUpOf(Rect focus, Size least, Size grid) const {
  const float margin = parameters_.margin * std::sqrt(static_cast<float>(focus.size().area()));
  const auto widen = [&](int& start, int& length, int shortest, int limit) {
    const int wanted = std::max({length + static_cast<int>(2 * margin), shortest,
                                 radiusOn(grid, parameters_.leastView), 2});
    const int longer = std::min(wanted, limit);
    start = std::clamp(start - (longer - length) / 2, 0, limit - longer);
    length = longer;
  };
  widen(focus.x, focus.width, least.width, grid.width);
  widen(focus.y, focus.height, least.height, grid.height);
  return focus;
}

Rect KeyFrameSchedule::focusOf(const Observation& frame, const Attention& attention,
                               int hold) const {
  // At so low a rate, the object may be anywhere by now.
  if (leadFor(frame.interval) == 0) return unionOf(attention.object, attention.motion);
  if (attention.object.empty()) return attention.strongest;
  Rect later = attention.object;
  later.x += static_cast<int>(attention.velocity[0] * static_cast<float>(hold + 1));
  later.y += static_cast<int>(attention.velocity[1] * static_cast<float>(hold + 1));
  return unionOf(attention.object, later);
}

KeyFrameSchedule::Plan KeyFrameSchedule::plan(const Observation& frame, const Attention& attention,
                                              int hold, bool busy) {
  const Size grid = frame.grid();
  const Rect whole{0, 0, grid.width, grid.height};
  const bool first = frame.pair == nullptr;
  const bool picked = frame.pick != nullptr && frame.pick->kind != Selection::Movers;
  frame_ = first ? 0 : std::min(frame_ + 1, hold + 2);
  sinceKey_ += frame.interval;
  sinceHead_ += frame.interval;
  untilWhole_ = std::max(untilWhole_ - 1, -1);

  // Attention is of this shot once the graph has had its first motion, or its choice.
  if (first) opening_ = picked && frame.pick->kind != Selection::Point ? frame.pick->box : whole;
  const Rect focus =
      frame_ <= hold + (hold > 0 ? 1 : 0) ? opening_ : focusOf(frame, attention, hold);
  if (focus.empty()) {
    lastKeyView_ = {};
    return {};
  }

  const bool late = frame.effort != Effort::Full;
  Plan plan{.tokens = late ? std::min(parameters_.tokens, ScheduleParameters().tokens)
                           : parameters_.tokens};
  if (frame.interval > parameters_.keyPeriod && !late)
    plan.tokens = std::max(plan.tokens, parameters_.sparseTokens);
  plan.key =
      picked || (!busy && (first || isDue(sinceKey_, frame.interval,
                                          late ? parameters_.latePeriod : parameters_.keyPeriod)));
  if (plan.key) {
    plan.view = closeUpOf(focus, {}, grid);
    // A close-up cannot show that a small mover is part of something large, nor what else moves.
    const bool waking = lastKeyView_ == Size() && !picked;
    const bool missing =
        attention.object.empty() || unionOf(plan.view, attention.motion) != plan.view;
    if (waking || (missing && closeUps_ >= parameters_.closeUps && !picked)) plan.view = whole;
    // The first masks are worth a short wait.
    const int delay = std::max(leadFor(frame.interval) - hold, 0);
    plan.delay = picked ? 0 : first && hold == parameters_.mostHold ? std::min(delay, 1) : delay;
    closeUps_ = plan.view == whole ? 0 : std::min(closeUps_ + 1, parameters_.closeUps);
    if (plan.view == whole) untilWhole_ = plan.delay;
    lastKeyView_ = plan.view.size();
    sinceKey_ = 0;
  } else if (untilWhole_ == 0) {
    plan.view = whole;
  } else if (isDue(sinceHead_, frame.interval,
                   late ? parameters_.keyPeriod : parameters_.headPeriod)) {
    const int most = parameters_.mostZoom;
    plan.view = closeUpOf(focus, {lastKeyView_.width / most, lastKeyView_.height / most}, grid);
  }
  if (!plan.view.empty()) sinceHead_ = 0;
  return plan;
}

}  // namespace govos
