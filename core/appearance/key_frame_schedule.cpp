#include "appearance/key_frame_schedule.h"

#include "image/rects.h"

namespace govos {

int KeyFrameSchedule::leadFor(Seconds interval) const {
  constexpr float kMostFrames = 1000;
  return static_cast<int>(lesser(parameters_.trunkTime / interval, kMostFrames));
}

int KeyFrameSchedule::holdFor(int lookahead, Seconds interval) const {
  // The graph keeps one frame, which brings the forward flow.
  const int spare = lookahead == kWholeShot ? parameters_.mostHold : std::max(lookahead - 1, 0);
  return std::min({spare, parameters_.mostHold, leadFor(interval)});
}

std::vector<Target> KeyFrameSchedule::targetsOf(const Observation& frame,
                                                const Attention& attention, int hold) const {
  const auto only = [](Rect box) { return std::vector<Target>(box.empty() ? 0 : 1, {box}); };
  // Attention is of this shot once the graph has had its first motion, or its choice.
  if (frame_ <= hold + (hold > 0 ? 1 : 0)) return only(opening_);
  if (frame.resting) return {};
  // At so low a rate, the objects may be anywhere by now.
  if (leadFor(frame.interval) == 0)
    return only(unionOf(boxOf(attention.objects), attention.motion));
  if (attention.objects.empty()) return only(attention.strongest);
  std::vector<Target> targets = attention.objects;
  for (Target& target : targets) {
    Rect later = target.box;
    later.x += static_cast<int>(target.velocity[0] * static_cast<float>(std::max(hold, 1)));
    later.y += static_cast<int>(target.velocity[1] * static_cast<float>(std::max(hold, 1)));
    target.box = unionOf(target.box, later);
  }
  return targets;
}

/// A close-up cannot show that a small mover is part of something large, nor what else moves. So
/// some key frames show the whole picture, and a mover that is too small there gets its own view.
void KeyFrameSchedule::planKey(const Observation& frame, const Attention& attention, int tokens,
                               Plan& plan) {
  const Size grid = frame.grid();
  const Rect whole{0, 0, grid.width, grid.height};
  const Rect shown = boxOf(plan.views);
  const bool missing = attention.objects.empty() || unionOf(shown, attention.motion) != shown;
  searched_.clear();
  if (keyViews_.empty() || (missing && closeUps_ >= parameters_.closeUps))
    plan.views = searched_ = {{whole, tokens}};
  if (!attention.unseen.empty() && !attention.objects.empty() && allowanceOf(frame.effort).glances)
    plan.views.push_back(searched_.emplace_back(glanceAt(attention.unseen, tokens, grid)));
}

/// Steady tracks need the trunk less often, unless a mover waits to be judged. Specks have no say.
Seconds KeyFrameSchedule::keyPeriodFor(const Attention& attention) const {
  if (attention.objects.empty() || !attention.unseen.empty()) return parameters_.keyPeriod;
  const float most = std::ranges::max(attention.objects, {}, &Target::weight).weight;
  float unrest = 0;
  for (const Target& target : attention.objects)
    unrest = greater(unrest, target.weight > most / 4 ? target.unrest : 0);
  return parameters_.keyPeriod *
         std::clamp(parameters_.steady / (unrest + 1e-3F), 1.0F, parameters_.mostStretch);
}

void KeyFrameSchedule::limitZoom(Size grid, Framing& framing) const {
  const Rect nodes = framing.nodes;
  const Rect middle{nodes.x + nodes.width / 2, nodes.y + nodes.height / 2, 1, 1};
  float finest = INFINITY;
  for (const Framing& key : keyViews_) {
    if (unionOf(key.nodes, middle) == key.nodes) finest = lesser(finest, key.nodesPerToken());
  }
  const float zoom = finest / framing.nodesPerToken() / static_cast<float>(parameters_.mostZoom);
  if (zoom <= 1 || finest == INFINITY) return;
  const auto longer = [zoom](int side) {
    return static_cast<int>(static_cast<float>(side) * zoom);
  };
  framing.nodes = widened(nodes, {longer(nodes.width), longer(nodes.height)}, grid);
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
  untilReady_ = first ? -1 : std::max(untilReady_ - 1, -1);
  if (first) opening_ = picked && frame.pick->kind != Selection::Point ? frame.pick->box : whole;
  const std::vector<Target> targets = targetsOf(frame, attention, hold);
  if (targets.empty() || first) keyViews_.clear();
  if (targets.empty()) return {};

  const Allowance allowed = allowanceOf(frame.effort);
  const int least = frame.interval > parameters_.keyPeriod ? parameters_.sparseTokens : 0;
  const int tokens = std::min(std::max(parameters_.tokens, least), allowed.mostTokens);
  Plan plan{frameTargets(targets, tokens, grid)};
  plan.key = picked ||
             (!busy && (first || isDue(sinceKey_, frame.interval,
                                       greater(keyPeriodFor(attention), allowed.leastKeyPeriod))));
  if (plan.key) {
    if (!picked) planKey(frame, first ? Attention() : attention, tokens, plan);
    // The first masks are worth a short wait.
    const int delay = std::max(leadFor(frame.interval) - hold, 0);
    plan.delay = picked ? 0 : first && hold == parameters_.mostHold ? std::min(delay, 1) : delay;
    closeUps_ = plan.views[0].nodes == whole ? 0 : std::min(closeUps_ + 1, parameters_.closeUps);
    untilReady_ = picked ? -1 : plan.delay;
    keyViews_ = plan.views;
    sinceKey_ = 0;
  } else if (untilReady_ == 0 && !searched_.empty()) {
    if (searched_[0].nodes == whole) plan.views.clear();
    plan.views.insert(plan.views.end(), searched_.begin(), searched_.end());
  } else if (isDue(sinceHead_, frame.interval,
                   greater(parameters_.headPeriod, allowed.leastHeadPeriod))) {
    for (Framing& framing : plan.views) limitZoom(grid, framing);
  } else {
    return {};
  }
  sinceHead_ = 0;
  return plan;
}

}  // namespace govos
