#include "appearance/sight.h"

#include <cmath>

#include "image/warp.h"

namespace govos {
namespace {

// Frames that the trunk is given at least, so that a live stream never waits for it.
constexpr int kLeastLead = 2;

void forget(Size grid, Belief& belief) {
  for (Plane* plane : {&belief.object, &belief.thing, &belief.sure}) plane->assign(grid, 0);
}

}  // namespace

Sight::Sight(std::shared_ptr<const Models> models, int hold, const Tuning& tuning, ThreadPool& pool)
    : tuning_(tuning),
      pool_(pool),
      key_(std::move(models), pool),
      delay_(std::max(kLeastLead - hold, 0)) {}

Rect Sight::nextView(Size grid) {
  const Rect whole{0, 0, grid.width, grid.height};
  const float least = tuning_.leastView * static_cast<float>(std::min(grid.width, grid.height));
  const float margin = tuning_.viewMargin * std::sqrt(static_cast<float>(attention_.size().area()));
  const auto widen = [&](int& start, int& length, int limit) {
    const float wanted = greater(static_cast<float>(length) + 2 * margin, least);
    const int longer = std::min(static_cast<int>(wanted), limit);
    start = std::clamp(start - (longer - length) / 2, 0, limit - longer);
    length = longer;
  };
  Rect view = attention_;
  widen(view.x, view.width, grid.width);
  widen(view.y, view.height, grid.height);
  // A close-up cannot show that a small mover is part of something large.
  if (closeUps_ >= tuning_.closeUps) view = whole;
  closeUps_ = view == whole ? 0 : closeUps_ + 1;
  return view;
}

void Sight::offer(const Picture& picture, Size grid, bool linked) {
  if (!linked) {
    key_.abandon();
    pending_ = false;
    offered_ = taken_ = 0;
    // The first key frame is the second frame, which is the first to have motion.
    lastKey_ = 1 - tuning_.keyPeriod;
    closeUps_ = tuning_.closeUps;
  }
  if (offered_ <= 1) attention_ = {0, 0, grid.width, grid.height};
  const int frame = offered_++;
  const int period = tuning_.keyPeriod * (hurried_ ? tuning_.hurriedPeriods : 1);
  if (pending_ || frame < lastKey_ + period || attention_.empty()) return;
  key_.start(picture, grid, nextView(grid), tuning_.viewPixels);
  pending_ = true;
  lastKey_ = frame;
}

void Sight::carry(const Belief& from, const VectorPlanes& flow, const Plane& open, Belief& to) {
  const float kept = tuning_.brokenSure;
  pool_.inParallel([&] { warp(from.object, flow, to.object); },
                   [&] { warp(from.thing, flow, to.thing); },
                   [&] {
                     warp(from.sure, flow, to.sure);
                     to.sure.generate(open.size(), [&](int i) {
                       const float sure = to.sure[i] * mix(kept, tuning_.heldSure, open[i]);
                       return sure < 1e-3F ? 0 : sure;
                     });
                   });
}

void Sight::advance(const Observation& observation) {
  const Size grid = observation.current->grid();
  std::swap(current_, previous_);
  ++taken_;
  if (observation.pair == nullptr) return forget(grid, current_);
  const Link& backward = observation.pair->backward;
  carry(previous_, backward.flow, backward.open, current_);
  if (!pending_ || taken_ - 1 <= lastKey_) return;
  for (int part = 0; part < 2; ++part) {
    backward.fetch(way_[part], work_);
    way_[part].generate(grid, [&](int i) { return backward.flow[part][i] + work_[i]; });
  }
  backward.fetch(wayOpen_, work_);
  wayOpen_.generate(grid, [&](int i) { return backward.open[i] * work_[i]; });
}

void Sight::readKey(Size grid) {
  key_.finish();
  ++keyFrames_;
  forget(grid, fresh_);
  const Rect view = key_.view();
  for (const KeyFrame::Map map : {KeyFrame::Object, KeyFrame::Thing}) {
    key_.read(map, work_);
    Plane& chance = map == KeyFrame::Object ? fresh_.object : fresh_.thing;
    for (int y = 0; y < view.height; ++y) {
      const float* odds = work_.row(y);
      float* out = chance.row(view.y + y) + view.x;
      // Bounded, so that no probability is a denormal number.
      for (int x = 0; x < view.width; ++x)
        out[x] = 1 / (1 + std::exp(lesser(-odds[x] - tuning_.oddsBias, 12)));
      std::fill_n(fresh_.sure.row(view.y + y) + view.x, view.width, 1.0F);
    }
  }
}

/// Earlier key frames keep a say, which evens out the networks' flicker.
void Sight::blendIn(const Belief& fresh, float weight, Belief& belief) {
  const Size grid = fresh.sure.size();
  work_.generate(grid, [&](int i) {
    const float say = weight * fresh.sure[i];
    return say / (say + tuning_.earlierSay * belief.sure[i] + 1e-6F);
  });
  belief.object.generate(grid,
                         [&](int i) { return mix(belief.object[i], fresh.object[i], work_[i]); });
  belief.thing.generate(grid,
                        [&](int i) { return mix(belief.thing[i], fresh.thing[i], work_[i]); });
  belief.sure.generate(grid, [&](int i) { return greater(belief.sure[i], fresh.sure[i]); });
}

bool Sight::hint(const Plane& moved, const Observation& observation) {
  const int age = taken_ - 1 - lastKey_;
  if (!pending_ || age < 0) return false;
  const Size grid = moved.size();
  if (age == 0) {
    key_.setHint(moved);
    for (Plane& part : way_) part.assign(grid, 0);
    wayOpen_.assign(grid, 1);
  }
  if (age < delay_) return false;
  pending_ = false;
  readKey(grid);
  if (age > 0) {
    carry(fresh_, way_, wayOpen_, carried_);
    std::swap(fresh_, carried_);
  }
  blendIn(fresh_, 1, current_);
  const Link& forward = observation.pair->forward;
  carry(fresh_, forward.flow, forward.open, carried_);
  blendIn(carried_, 1, previous_);
  return true;
}

}  // namespace govos
