#include "appearance/sight.h"

#include <cmath>

#include "image/sums.h"
#include "image/warp.h"

namespace govos {
namespace {

// Frames that the trunk is given at least, so that a live stream never waits for it.
constexpr int kLeastLead = 2;
// By this frame there is an object to frame, and a sink has said whether the stream is late.
constexpr int kFirstOutline = 5;
// What the trunk sees when a late stream has to run it itself.
constexpr int kHurriedPixels = 192 * 160;
// An outline is worn out when it no longer covers this share of the object.
constexpr float kWornOut = 0.3F;
// The overlap of an outline with the head's object from which it counts, and counts in full.
constexpr float kLeastAccord = 0.4F;
constexpr float kFullAccord = 0.7F;

}  // namespace

Sight::Sight(const Networks& networks, int hold, const Tuning& tuning, ThreadPool& pool)
    : tuning_(tuning),
      pool_(pool),
      key_(networks, pool),
      delay_(std::max(kLeastLead - hold, 0)),
      salient_(networks.saliency != nullptr) {}

void Sight::forget(Size grid, Belief& belief) const {
  for (Plane* plane : {&belief.object, &belief.thing, &belief.sure}) plane->assign(grid, 0);
  belief.alike.assign(keepsake_.empty() ? Size() : grid, 0);
  for (Plane* plane : {&belief.correction, &belief.fresh})
    plane->assign(salient_ ? grid : Size(), 0);
}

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

int Sight::period() const {
  if (hurried_) return tuning_.hurriedPeriod;
  return keepsake_.empty() ? tuning_.keyPeriod : tuning_.chosenPeriod;
}

/// The more the object has changed since the last one, the sooner.
bool Sight::needsOutline(int frame) const {
  const float period =
      mix(tuning_.longestOutline, tuning_.shortestOutline, ramp(staleness_, 0.1F, kWornOut));
  return salient_ && !hurried_ && static_cast<float>(frame - lastOutline_) >= period &&
         affordsOutline();
}

/// With no worker to run it, a live stream stands still meanwhile.
bool Sight::affordsOutline() const {
  constexpr double kBrief = 0.02;  // Seconds.
  return !impatient_ || !pool_.alone() ||
         (key_.salientSeconds() > 0 && key_.salientSeconds() < kBrief);
}

void Sight::offer(const Picture& picture, Size grid, bool linked, const Pick* pick) {
  if (!linked) {
    pending_ = false;
    offered_ = taken_ = 0;
    // The first key frame is the second frame, which is the first to have motion.
    lastKey_ = 1 - tuning_.keyPeriod;
    closeUps_ = tuning_.closeUps;
    lastOutline_ = kFirstOutline - static_cast<int>(tuning_.shortestOutline);
    staleness_ = 1;
  }
  if (offered_ <= 1) attention_ = {0, 0, grid.width, grid.height};
  if (pick != nullptr) keepsake_.forget();
  const int frame = offered_++;
  const bool urgent = pick != nullptr && pick->kind != Selection::Movers;
  // A point doesn't say how large its object is.
  if (urgent && pick->kind != Selection::Point && !pick->box.empty()) {
    attention_ = pick->box;
    closeUps_ = 0;
  }
  if (!urgent && (pending_ || frame < lastKey_ + period() || attention_.empty())) return;
  // The last shot may have left one unfinished.
  if (impatient_ && !urgent && !pool_.errandDone()) return;
  key_.abandon();
  const bool outlining = needsOutline(frame);
  if (outlining) lastOutline_ = frame;
  if (outlining && frame > 1) closeUps_ = std::min(closeUps_, tuning_.closeUps - 1);
  key_.start(picture, grid, nextView(grid),
             hurried_ && pool_.alone() ? kHurriedPixels : tuning_.viewPixels,
             outlining ? tuning_.outlinePixels : 0);
  pending_ = true;
  urgent_ = urgent;
  lastKey_ = frame;
}

void Sight::carry(const Belief& from, const VectorPlanes& flow, const Plane& open, Belief& to) {
  constexpr std::array kPlanes{&Belief::object, &Belief::thing,      &Belief::sure,
                               &Belief::alike,  &Belief::correction, &Belief::fresh};
  pool_.run(kPlanes.size(), [&](int k) {
    const Plane& source = from.*kPlanes[k];
    Plane& plane = to.*kPlanes[k];
    if (source.area() == 0) return plane.resize({});
    warp(source, flow, plane);
    const bool outline = kPlanes[k] == &Belief::fresh;
    if (kPlanes[k] != &Belief::sure && !outline) return;
    const float broken = tuning_.brokenSure;
    const float held = hurried_ ? 1 : tuning_.heldSure;  // It has to last longer then.
    const float wear = tuning_.outlineWear;
    plane.generate(open.size(), [&](int i) {
      const float kept = outline ? 1 - wear * lesser(length(flow, i), 1) : held;
      const float sure = plane[i] * mix(broken, kept, open[i]);
      return sure < 1e-3F ? 0 : sure;
    });
  });
}

void Sight::advance(const Observation& observation) {
  const Size grid = observation.current->grid();
  std::swap(current_, previous_);
  ++taken_;
  if (observation.pair == nullptr) {
    forget(grid, current_);
    return correct();
  }
  const Link& backward = observation.pair->backward;
  carry(previous_, backward.flow, backward.open, current_);
  correct();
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
  for (const KeyFrame::Map map : {KeyFrame::Object, KeyFrame::Thing}) {
    key_.read(map, work_);
    // Bounded, so that no probability is a denormal number.
    work_.generate(work_.size(), [&](int i) { return 1 / (1 + std::exp(lesser(-work_[i], 12))); });
    paste(work_, map == KeyFrame::Object ? fresh_.object : fresh_.thing);
  }
  if (!keepsake_.empty()) {
    key_.ask(keepsake_, work_);
    paste(work_, fresh_.alike);
  }
  work_.assign(key_.view().size(), 1);
  paste(work_, fresh_.sure);
  if (key_.salient()) readOutline();
}

/// That network chooses for itself, and may choose something else. So only its regions that are
/// largely our object count, and only as far as the two agree on the whole.
void Sight::readOutline() {
  key_.readSalient(work_);
  Plane& outline = fresh_.correction;
  const Plane& object = fresh_.object;
  paste(work_, outline);
  overlaps_.assign(regions_.find(outline) + 1, {});
  for (int i = 0; i < outline.area(); ++i) {
    overlaps_[regions_[i]][0] += object[i];
    overlaps_[regions_[i]][1] += 1;
  }
  for (int i = 0; i < outline.area(); ++i) {
    const auto [ours, all] = overlaps_[regions_[i]];
    if (regions_[i] != 0 && ours < 0.2F * all) outline[i] = 0;
  }
  // It finds one object, and says nothing of the others.
  constexpr float kReach = 8;
  Plane& near = fresh_.fresh;
  filters_.blur(outline, static_cast<int>(kReach * Tuning::scaleOf(outline.size())), near);
  near.generate(outline.size(), [&](int i) { return ramp(near[i], 0.02F, 0.1F) * fresh_.sure[i]; });
  const float both = dot(outline, object);
  const float weight =
      ramp(both / (sumOf(outline) + dot(object, near) - both + 1e-3F), kLeastAccord, kFullAccord);
  near.generate(outline.size(), [&](int i) { return weight * near[i]; });
  outline.generate(outline.size(), [&](int i) { return outline[i] - object[i]; });
}

void Sight::paste(const Plane& part, Plane& whole) const {
  const Rect view = key_.view();
  for (int y = 0; y < view.height; ++y)
    std::copy_n(part.row(y), view.width, &whole(view.x, view.y + y));
}

void Sight::correct() {
  corrected_.generate(current_.fresh.size(), [&](int i) {
    return mix(current_.object[i], current_.corrected(i), current_.fresh[i]);
  });
}

void Sight::keep(const Plane& object) {
  key_.teach(keepsake_, object);
  current_.alike = object;
}

/// Earlier key frames keep a say, which evens out the networks' flicker.
void Sight::blendIn(const Belief& fresh, Belief& belief) {
  const Size grid = fresh.sure.size();
  work_.generate(grid, [&](int i) {
    const float say = fresh.sure[i];
    return say / (say + tuning_.earlierSay * belief.sure[i] + 1e-6F);
  });
  belief.object.generate(grid,
                         [&](int i) { return mix(belief.object[i], fresh.object[i], work_[i]); });
  belief.thing.generate(grid,
                        [&](int i) { return mix(belief.thing[i], fresh.thing[i], work_[i]); });
  belief.alike.generate(fresh.alike.size(),
                        [&](int i) { return mix(belief.alike[i], fresh.alike[i], work_[i]); });
  belief.sure.generate(grid, [&](int i) { return greater(belief.sure[i], fresh.sure[i]); });
  const Size outlined = fresh.correction.size();
  belief.correction.generate(outlined, [&](int i) {
    return mix(belief.correction[i], fresh.correction[i],
               fresh.fresh[i] / (fresh.fresh[i] + tuning_.earlierSay * belief.fresh[i] + 1e-6F));
  });
  belief.fresh.generate(outlined, [&](int i) { return greater(belief.fresh[i], fresh.fresh[i]); });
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
  if (age < delay_ && !urgent_) return false;
  if ((hurried_ || (impatient_ && key_.salient())) && !urgent_ && !pool_.errandDone()) return false;
  if (!affordsOutline()) key_.dropSalient();
  pending_ = false;
  readKey(grid);
  if (age > 0) {
    carry(fresh_, way_, wayOpen_, carried_);
    std::swap(fresh_, carried_);
  }
  blendIn(fresh_, current_);
  if (salient_) {
    correct();
    work_.generate(grid, [&](int i) { return current_.object[i] * (1 - current_.fresh[i]); });
    staleness_ = sumOf(work_) / (sumOf(current_.object) + 1);
  }
  if (observation.pair == nullptr) return true;
  const Link& forward = observation.pair->forward;
  carry(fresh_, forward.flow, forward.open, carried_);
  blendIn(carried_, previous_);
  return true;
}

}  // namespace govos
