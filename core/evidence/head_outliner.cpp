#include "evidence/head_outliner.h"

#include "image/warp.h"

namespace govos {

/// Brings the networks' last answer to this frame, and remembers what has moved.
void HeadOutliner::findHint(const Proposals& proposals) {
  const Observation& frame = proposals.frame;
  const Background& background = proposals.background;
  seenBefore_.generate(frame.pair != nullptr ? frame.grid() : Size(),
                       [&](int i) { return map_.seen(i); });
  appearance_.advance(frame, map_);
  faint_ = faintMotion_.observe(frame, proposals.motion, proposals.movers.verified,
                                background.fixed, appearance_, proposals.seeds);
  if (frame.pair != nullptr) {
    faintMotion_.addOutpaced(proposals.motion, proposals.movers.verified, map_.object, appearance_,
                             proposals.seeds);
  }
  memory_.extend(frame, proposals.seeds, map_.object, proposals.owners, background, hint_);
  hint_.generate(frame.grid(), [&](int i) { return greater(hint_[i], background.changes[i]); });
}

/// Where the head had not seen the previous frame, this one speaks for it, or else its motion.
void HeadOutliner::revisePrevious(const Proposals& proposals) {
  const Observation& frame = proposals.frame;
  if (frame.pair == nullptr) return things_.previous.assign(frame.grid(), 0);
  const Link& forward = frame.pair->forward;
  warp(things_.current, forward.flow, work_);
  things_.previous.generate(frame.grid(), [&, &moved = proposals.seeds.previous](int i) {
    const float later = mix(moved[i], work_[i], map_.seen(forward.target[i]));
    return mix(later, things_.previous[i], seenBefore_[i]);
  });
}

const Seeds& HeadOutliner::outlineMovers(const Proposals& proposals, PriorStage& priors) {
  const Observation& frame = proposals.frame;
  const Plane& moved = proposals.seeds.current;
  if (frame.picture != nullptr) {
    // The frame's views are still to be read, and can show what has moved in this very frame.
    work_.generate(frame.grid(),
                   [&](int i) { return greater(moved[i], proposals.background.changes[i]); });
    appearance_.attendAlsoTo(boxAbove(work_, 0.5F));
  }
  findHint(proposals);
  if (priors.present()) {
    priorMap_ = map_;
    if (appearance_.ask({.motion = &priors.consensus()}, priorMap_))
      priors.judge(frame, priorMap_.object);
    priors.steer(hint_);
  }
  appearance_.ask({.motion = &hint_}, map_);
  appearance_.classify(map_);

  std::swap(things_.previous, things_.current);
  fusion_.fuse(moved, proposals.background, map_, proposals.grey, things_.current, attention_);
  if (frame.pair != nullptr && !proposals.background.fixed)
    fusion_.addOncoming(moved, proposals.motion.behind().residual, map_, things_.current);
  revisePrevious(proposals);
  if (priors.present())
    attention_.motion = unionOf(attention_.motion, boxAbove(priors.consensus(), 0.5F));
  return things_;
}

void HeadOutliner::outlineChoice(const Proposals& proposals, Choice& choice, Seeds& seeds) {
  findHint(proposals);
  choice.observe({proposals.frame, proposals.labels, proposals.seeds, hint_, &appearance_}, map_,
                 seeds);
}

void HeadOutliner::attendTo(std::vector<Target> objects, const Choice& choice) {
  if (choice.tiny()) return appearance_.attendTo({});
  if (choice.active()) {
    // All that is chosen shares one view, and while it is lost that is the whole picture.
    attention_ = {};
    if (choice.held() && !objects.empty()) {
      attention_.objects = {{boxOf(objects), objects[0].velocity}};
    } else {
      attention_.motion = {0, 0, hint_.width(), hint_.height()};
    }
  } else {
    attention_.objects = std::move(objects);
    if (attention_.motion.empty() && attention_.objects.empty()) attention_.motion = faint_;
  }
  if (attention_.strongest.empty()) attention_.strongest = attention_.motion;
  appearance_.attendTo(attention_);
}

}  // namespace govos
