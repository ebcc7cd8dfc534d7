#include "choice/colour_follower.h"

#include "image/sums.h"
#include "image/warp.h"

namespace govos {
namespace {

constexpr float kFlowNoise = 0.5F;  // Nodes, added to the spread of the object's flow.
constexpr float kClearly = 0.6F;  // A seed or a colour's share that speaks for the object in full.

}  // namespace

void ColourFollower::see(const ColourPlanes& colour) {
  bins_.generate(colour[0].size(), [&](int i) { return Histogram::binOf(colour, i); });
}

void ColourFollower::learn(const Plane& object) {
  area_ = sumOf(object);
  countColours(bins_, object, keptColours_);
  work_.generate(object.size(), [&](int i) { return 1 - object[i]; });
  countColours(bins_, work_, keptOthers_);
  colours_ = keptColours_;
  surroundings_ = keptOthers_;
  spread_ = 1;
  flow_ = {};
  extent_.assign(object.size(), 0);
}

bool ColourFollower::isItself(const Plane& object, float least) {
  countColours(bins_, object, counted_);
  return greater(counted_.likeness(keptColours_), counted_.likeness(colours_)) > least;
}

void ColourFollower::likeness(Plane& alike) const {
  alike.generate(bins_.size(), [&](int i) { return leaning(keptColours_, keptOthers_, bins_[i]); });
}

bool ColourFollower::search(const Plane& alike, Plane& found) {
  const Size grid = bins_.size();
  filters_.blur(alike, 1, work_);
  work_.generate(grid, [&](int i) { return work_[i] > kClearly ? 1.0F : 0.0F; });
  sizes_.assign(regions_.find(work_) + 1, 0);
  for (int i = 0; i < grid.area(); ++i) sizes_[regions_[i]] += work_[i];
  const auto largest =
      static_cast<int>(std::max_element(sizes_.begin(), sizes_.end()) - sizes_.begin());
  found.generate(grid, [&](int i) { return regions_[i] == largest ? 1.0F : 0.0F; });
  if (sizes_[largest] > parameters_.leastFound * area_ && isItself(found, parameters_.foundAgain))
    return true;
  found.assign(grid, 0);
  return false;
}

/// No chain leads to a part that comes out from behind something. It lies where the whole object
/// would be, moves as that does, and has its colours.
void ColourFollower::regain(const Link& link, const Plane& moving, Seconds interval, Plane& past) {
  const Size grid = past.size();
  for (int part = 0; part < 2; ++part) rigid_[part].assign(grid, flow_[part]);
  warp(extent_, rigid_, work_);
  const float fade = interval / parameters_.hiddenFor;
  extent_.generate(grid, [&](int i) { return greater(past[i], work_[i] - fade); });
  const float narrow = spread_ + kFlowNoise;
  past.generate(grid, [&](int i) {
    const float back = rising(extent_[i], kClearly / 2) * rising(moving[i], kClearly) *
                       ramp(strayOf(link, i), 2 * narrow, narrow) *
                       rising(leaning(keptColours_, keptOthers_, bins_[i]), kClearly);
    return greater(past[i], back);
  });
}

bool ColourFollower::carry(const Plane& labels, const Link* link, const Plane& moving,
                           Seconds interval, Plane& past) {
  constexpr float kDoubt =
      0.1F;  // Labels this near 0 or 1 count as that, and a broken chain loses it.
  const Size grid = bins_.size();
  if (link == nullptr) {
    past.assign(grid, 0);
    extent_ = past;
    return false;
  }
  work_.generate(grid, [&](int i) { return ramp(labels[i], kDoubt, 1 - kDoubt); });
  warp(work_, link->flow, past);
  past.generate(grid, [&](int i) { return past[i] * mix(1 - kDoubt, 1, link->open[i]); });
  regain(*link, moving, interval, past);
  const float mass = sumOf(past);
  if (mass <= parameters_.leastSeen * area_ || !isItself(past, parameters_.stillItself))
    return false;
  if (mass > area_ / 2) {
    const float rate = rateOver(interval, parameters_.colourMemory);
    colours_.approach(counted_, rate);
    area_ = mix(area_, mass, rate);
  }
  return true;
}

/// Motion counts as far as the object moves, and where it is like the object's. What moves another
/// way, in other colours, is another object.
void ColourFollower::weighMotion(const Plane& past, const Link& link, const Plane& moving,
                                 float rate) {
  constexpr float kInView = 0.4F;    // Of its area. While less is seen, it goes on as it did.
  constexpr float kLimbs = 5;        // Times the spread: how far a limb's flow may stray.
  constexpr float kForeign = 0.05F;  // The object's share of a colour that is another's.
  const Size grid = past.size();
  activity_ = ramp(dot(past, moving) / (sumOf(past) + 1e-3F), kClearly / 6, kClearly);
  Plane& own = kinship_;
  own.generate(grid, [&](int i) { return past[i] * leaning_[i]; });
  const float mass = sumOf(own) + 1e-3F;
  const float seen = ramp(mass / (area_ + 1), kInView / 4, kInView);
  for (int part = 0; part < 2; ++part)
    flow_[part] = mix(flow_[part], dot(own, link.flow[part]) / mass, seen);
  work_.generate(grid, [&](int i) { return strayOf(link, i); });
  spread_ = mix(spread_, dot(own, work_) / mass, seen * seen * rate);
  const float wide = kLimbs * spread_ + kFlowNoise / 2;
  const float narrow = spread_ + kFlowNoise;
  kinship_.generate(grid, [&](int i) { return greater(past[i], ramp(work_[i], 2 * wide, wide)); });
  work_.generate(grid, [&](int i) {
    return ramp(work_[i], narrow, 2 * narrow) * ramp(leaning_[i], 4 * kForeign, kForeign);
  });
  filters_.blur(work_, 1, work_);
  near_.generate(grid, [&](int i) { return near_[i] * (1 - rising(work_[i], 0.85F)); });
}

void ColourFollower::vote(const Plane& past, const Link* link, const Plane& moving,
                          Seconds interval) {
  constexpr float kTrace = 1.0F / 30;  // Of the nodes within reach.
  const Size grid = past.size();
  filters_.blur(past, radiusOn(grid, parameters_.reach), near_);
  near_.generate(grid, [&](int i) { return lesser(near_[i] / kTrace, 1); });
  if (tiny()) filters_.dilate(past, near_);
  work_.generate(grid, [&](int i) { return near_[i] * (1 - past[i]); });
  countColours(bins_, work_, counted_);
  const float rate = rateOver(interval, parameters_.nearMemory);
  surroundings_.approach(counted_, rate);
  counted_ = colours_;
  counted_.approach(keptColours_, 0.5F);
  leaning_.generate(grid, [&](int i) { return leaning(counted_, surroundings_, bins_[i]); });
  votes_.generate(grid, [&](int i) { return parameters_.pastVote * past[i] + leaning_[i]; });
  kinship_ = past_ = past;
  activity_ = 0;
  if (link != nullptr) weighMotion(past, *link, moving, rate);
}

void ColourFollower::count(const Plane& moving, Plane& seed) {
  const float motion = parameters_.motionVote * activity_;
  const float scale = 1 / (1 + parameters_.pastVote + motion);
  seed.generate(moving.size(), [&](int i) {
    const float share = (votes_[i] + motion * kinship_[i] * moving[i]) * scale;
    return near_[i] * ramp(share, parameters_.lowShare, parameters_.highShare);
  });
  dropUnchained(seed);
}

void ColourFollower::dropUnchained(Plane& seed) {
  work_.generate(seed.size(), [&](int i) { return 2 * seed[i]; });
  // For each region: its chained nodes, less those that it needs.
  sizes_.assign(regions_.find(work_) + 1, 0);
  for (int i = 0; i < seed.area(); ++i) {
    if (regions_[i] != 0)
      sizes_[regions_[i]] += (past_[i] > 0.5F ? 1.0F : 0.0F) - parameters_.leastChained;
  }
  seed.generate(seed.size(), [&](int i) { return sizes_[regions_[i]] < 0 ? 0 : seed[i]; });
}

}  // namespace govos
