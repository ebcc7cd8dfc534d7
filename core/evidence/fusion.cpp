#include "evidence/fusion.h"

#include "image/rects.h"
#include "image/sums.h"

namespace govos {
namespace {

/// The head is less sure of a grey picture, and the motion seed decides as far as it is in doubt.
void settleByMotion(const Plane& movers, float grey, Plane& seed) {
  constexpr float kNeutral = 0.4F;  // The motion seed that speaks for neither side.
  seed.generate(seed.size(), [&](int i) {
    const float doubt = 4 * seed[i] * (1 - seed[i]);
    return clampUnit(seed[i] + grey * doubt * (movers[i] - kNeutral));
  });
}

Rect surroundingsOf(const Plane& object) {
  const Rect box = boxAbove(object, 0.5F);
  return widened(box, {3 * box.width / 2, 3 * box.height / 2}, object.size());
}

}  // namespace

void correctByBackground(const Plane& seed, const Background& background, Visibility visibility,
                         Plane& corrected) {
  // In daylight, flow may still be right about a part that has the scene's colour.
  const float veto = visibility.poor() ? 1 : 0.7F;
  corrected.generate(seed.size(), [&](int i) {
    return greater(seed[i] * (1 - veto * background.vacant(i)), background.held[i]);
  });
}

void Fusion::tally(const Plane& plane, const ObjectMap& map, const Plane& object) {
  tallies_.assign(regions_.find(plane) + 1, {});
  regions_.forEachRun([&](int number, int first, int last) {
    Region& region = tallies_[number];
    for (int i = first; i < last; ++i) {
      ++region.nodes;
      region.object += object[i];
      region.sure += object[i] > parameters_.sure ? 1 : 0;
      region.tokens += 1 / (map.nodesPerToken[i] * map.nodesPerToken[i]);
      region.entered += map.entered[i] > 0 ? 1 : 0;
    }
    const int width = plane.width();
    region.box = unionOf(region.box, {first % width, first / width, last - first, 1});
  });
}

/// `result` may be `source`.
void Fusion::close(const Plane& source, Plane& result) {
  filters_.dilate(source, work_);
  filters_.erode(work_, result);
}

/// What is new in the scene counts where the head is in doubt. So does what adjoins an object and
/// cannot be its shadow, such as a book with a picture on it.
void Fusion::findMissedParts(const Background& background, const ObjectMap& map) {
  constexpr float kDoubt = 0.1F;
  const Size grid = map.object.size();
  // An outline's soft rim is no doubt.
  filters_.erode(map.object, work_);
  filters_.erode(work_, missed_);
  missed_.generate(grid, [&](int i) { return ramp(missed_[i], kDoubt / 4, kDoubt); });
  weight_.generate(grid, [&](int i) { return greater(background.held[i], background.changes[i]); });
  // Along a strong difference, a weak one does not count, so a line may part the two.
  filters_.dilate(weight_, work_);
  tally(work_, map, map.object);
  filters_.blur(background.opaque, 1, work_);
  regions_.forEachNode([&](int number, int i) {
    const Region& region = tallies_[number];
    if (region.sure > parameters_.explained * region.nodes)
      missed_[i] = greater(missed_[i], rising(work_[i], 0.5F));
  });
  missed_.generate(grid, [&](int i) { return missed_[i] * weight_[i] * background.known[i]; });
  // A closing fills in the lines of it that have the scene's colour.
  close(missed_, missed_);
}

/// Someone who sat there when the scene was learnt doesn't differ from it, and is left to the head.
/// A vehicle that doesn't differ is parked, whoever passes before it.
void Fusion::sharpenByBackground(const Background& background, const ObjectMap& map, Plane& seed) {
  constexpr float kMostly = 0.75F;
  const Size grid = seed.size();
  const int radius = radiusOn(grid, parameters_.sceneRadius);
  findMissedParts(background, map);
  work_.generate(grid, [&](int i) { return seed[i] * background.differs[i]; });
  filters_.blur(work_, radius, work_);
  filters_.blur(seed, radius, weight_);
  seed.generate(grid, [&, share = parameters_.sceneShare](int i) {
    const float changed = work_[i] / (weight_[i] + 1e-3F);
    const float visitor = share * rising(changed, kMostly);
    const float parked = map.vehicle[i] * ramp(changed, kMostly / 2, kMostly / 4);
    const float differing = greater(background.held[i], background.changes[i]);
    return greater(mix(seed[i], differing, greater(visitor, parked) * background.known[i]),
                   missed_[i]);
  });
}

/// Leaves the regions that move in `regions_`, for the next three functions.
void Fusion::findMovers(const Plane& movers, const Background& background, const ObjectMap& map) {
  // A speck of a larger change, such as a shadow, is no mover of its own.
  work_.generate(movers.size(), [&](int i) { return greater(movers[i], background.differs[i]); });
  tally(work_, map, map.object);
  regions_.forEachNode([&](int region, int i) {
    tallies_[region].moving |= greater(movers[i], background.changes[i]) > 0.5F;
  });
  const float object = std::ranges::max(tallies_, {}, &Region::object).object;
  for (Region& region : tallies_) region.large = region.nodes > parameters_.speckShare * object;
}

/// The networks should look at the movers that their object does not explain.
Attention Fusion::findAttention(Size grid) const {
  Attention attention;
  float largest = 0;
  float largestUnseen = areaOn(grid, parameters_.leastUnseen);
  for (const Region& region : tallies_) {
    // A thing that is less than half of a region may go on beyond the view.
    if (!region.moving || region.object >= region.nodes / 2) continue;
    attention.motion = unionOf(attention.motion, region.box);
    if (region.object > parameters_.explained * region.nodes) continue;
    if (region.nodes > largest)
      std::tie(attention.strongest, largest) = std::tie(region.box, region.nodes);
    if (region.tokens < parameters_.judgedTokens && region.nodes > largestUnseen)
      std::tie(attention.unseen, largestUnseen) = std::tie(region.box, region.nodes);
  }
  return attention;
}

/// The head cannot judge a mover that has come in since the last key frame, or that it has not
/// seen.
void Fusion::keepUnjudgedMovers(const Plane& movers, const ObjectMap& map, Plane& seed) {
  seed.generate(seed.size(),
                [&](int i) { return greater(seed[i], movers[i] * (1 - map.seen(i))); });
  regions_.forEachNode([&](int number, int i) {
    const Region& region = tallies_[number];
    if (region.moving && region.large && region.entered > region.nodes / 2)
      seed[i] = greater(seed[i], movers[i]);
  });
}

/// A mover gets a track although the head has dropped it, and the confirmer decides.
void Fusion::proposeDropped(const Plane& movers, const Background& background,
                            const ObjectMap& map) {
  const float least = areaOn(movers.size(), parameters_.leastUnseen);
  const auto sure = static_cast<float>(std::ranges::count_if(
      std::span(map.object.data(), movers.area()), [&](float p) { return p > parameters_.sure; }));
  const Rect aroundObject = surroundingsOf(map.object);
  const Rect aroundKnown = sumOf(map.known) > least / 2 ? surroundingsOf(map.known) : Rect();
  const auto isProposed = [&](const Region& region) {
    const float enough = parameters_.explained * region.nodes;
    // Before a fixed camera, what is far smaller than an object is mostly a bit of its shadow.
    if (background.fixed)
      return region.large && (region.sure < enough || region.tokens < parameters_.outlinedTokens);
    // However large a wave is, it must not take a surfer into its track.
    if (overlap(region.box, aroundKnown)) return false;
    // What the head drops beside an object is mostly its wake or its shadow.
    return sure < enough ||
           (!overlap(region.box, aroundObject) && !region.large && region.nodes > least);
  };
  for (Region& region : tallies_) region.proposed = region.moving && isProposed(region);
  proposals_.assign(movers.size(), 0);
  regions_.forEachNode([&](int region, int i) {
    if (!tallies_[region].proposed) return;
    const float known = background.fixed ? background.known[i] : 1;
    proposals_[i] = known * greater(movers[i], background.changes[i]);
  });
  // A closing fills in the parts that have the scene's colour.
  close(proposals_, proposals_);
}

/// That model chooses for itself, and may choose what has not moved. So only those of its regions
/// count that are largely our object. An object of ours that it doesn't know at all stays.
void Fusion::takeUsersOutline(const ObjectMap& map, Plane& seed) {
  const Size grid = seed.size();
  tally(map.userMap, map, seed);
  weight_.generate(grid, [&](int i) {
    const Region& region = tallies_[regions_[i]];
    return region.object > parameters_.chosenShare * region.nodes ? 1.0F : 0.0F;
  });
  // Its soft edge lies just outside its regions.
  filters_.dilate(weight_, work_);
  weight_.generate(grid, [&](int i) { return work_[i] * map.userMap[i]; });
  work_.generate(grid, [&](int i) { return 2 * seed[i]; });
  tally(work_, map, weight_);
  seed.generate(grid, [&](int i) {
    const Region& region = tallies_[regions_[i]];
    return greater(weight_[i],
                   region.object > parameters_.chosenShare * region.nodes ? 0 : seed[i]);
  });
}

void Fusion::fuse(const Plane& movers, const Background& background, const ObjectMap& map,
                  float grey, Plane& seed, Attention& attention) {
  seed = map.object;
  if (background.fixed) {
    sharpenByBackground(background, map, seed);
  } else if (grey > 0) {
    settleByMotion(movers, grey, seed);
  }
  findMovers(movers, background, map);
  attention = findAttention(seed.size());
  keepUnjudgedMovers(movers, map, seed);
  proposeDropped(movers, background, map);
  if (map.userMap.area() > 0) takeUsersOutline(map, seed);
  seed.generate(seed.size(), [&](int i) { return greater(seed[i], proposals_[i]); });
}

void Fusion::addOncoming(const Plane& movers, const VectorPlanes& residual, const ObjectMap& map,
                         Plane& seed) {
  constexpr float kAgainst = 0.25F;  // Of the object's speed.
  constexpr float kNoise = 0.1F;     // Nodes, squared.
  const float mass = sumOf(map.object) + 1;
  const float x = dot(map.object, residual[0]) / mass;
  const float y = dot(map.object, residual[1]) / mass;
  // A small mover's seed is weak beside a large one's.
  weight_.generate(seed.size(), [&, most = -kAgainst * (x * x + y * y + kNoise)](int i) {
    return residual[0][i] * x + residual[1][i] * y < most ? lesser(2 * movers[i], 1) : 0;
  });
  tally(weight_, map, map.object);
  const float least = areaOn(seed.size(), parameters_.leastOncoming);
  regions_.forEachNode([&](int number, int i) {
    const Region& region = tallies_[number];
    if (region.nodes > least && region.tokens < parameters_.judgedTokens &&
        region.sure < parameters_.explained * region.nodes)
      seed[i] = greater(seed[i], weight_[i]);
  });
}

}  // namespace govos
