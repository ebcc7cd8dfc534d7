#include "evidence/background_model.h"

#include <cmath>
#include <utility>

#include "image/sums.h"

namespace govos {
namespace {

constexpr float kChromaWeight = 2;
/// The luma from which some channel burns out. The hue then flickers with noise and compression.
constexpr float kClipping = 225;
constexpr float kEmptyBelow = 0.3F;  // The label of a node that shows the scene.
constexpr float kTrace = 0.02F;      // Of a blurred plane: something is within the blur's radius.

inline float distance(const ColourPlanes& a, int i, const ColourPlanes& b, int k) {
  const float chroma = kChromaWeight * ramp(lesser(a[0][i], b[0][k]), 255, kClipping);
  return std::abs(a[0][i] - b[0][k]) +
         chroma * (std::abs(a[1][i] - b[1][k]) + std::abs(a[2][i] - b[2][k]));
}

void clear(Size grid, Background& background) {
  for (Plane* plane : {&background.known, &background.differs, &background.held,
                       &background.changes, &background.opaque})
    plane->assign(grid, 0);
}

}  // namespace

bool BackgroundModel::cameraIsFixed(const Input& input) {
  constexpr float kMostCounted = 10;  // Times the limit, or one jolt would be remembered for long.
  const Motion& motion = input.movers.ahead;
  const Size grid = input.frame.grid();
  const Seconds interval = input.frame.interval;
  const float rate = rateOver(interval, parameters_.cameraMemory);
  shake_ = mix(shake_, lesser(motion.cameraSpeed, kMostCounted * parameters_.fixedNoise), rate);
  const float most = kMostCounted * parameters_.fixedSpeed;
  const float unit = interval * kUsualGrid * scaleOf(grid);
  for (int part = 0; part < 2; ++part) {
    const float way =
        motion.cameraSpeed > 0 ? motion.camera[part](grid.width / 2, grid.height / 2) : 0;
    pan_[part] = flushed(mix(pan_[part], std::clamp(way / unit, -most, most), rate));
  }
  return shake_ < parameters_.fixedNoise && std::hypot(pan_[0], pan_[1]) < parameters_.fixedSpeed;
}

void BackgroundModel::restart(const Snapshot& current, Background& background) {
  scene_ = vacant_ = current.colour;
  clear(current.grid(), background);
  light_.assign(current.grid(), 1);
  calm_.assign(current.grid(), parameters_.learnAfter);
  still_ = calm_;
  age_ = 0;
}

/// Brings the scene to the picture's light: as a whole, and then smoothly from place to place,
/// going by the nodes that are `empty`. `rate` is how far the latter follows.
void BackgroundModel::relight(const Snapshot& current, const Plane& empty, float rate) {
  constexpr float kSpread = 5;       // Levels: the weight of the light around, behind an object.
  constexpr float kBrightest = 300;  // Levels. The scene may be brighter than the picture can show.
  const Size grid = current.grid();
  const ColourPlanes& colour = current.colour;
  // Each frame starts from the scene without the last one's light. Errors would build up otherwise.
  Plane& scene = scene_[0];
  scene.generate(grid, [&](int i) { return (scene[i] + 1) / light_[i]; });
  work_.generate(grid, [&](int i) { return (colour[0][i] + 1) / scene[i]; });
  const float exposure = filters_.quantile(work_, 0.5F);
  gain_.generate(grid, [&](int i) { return empty[i] * (colour[0][i] + 1); });
  weight_.generate(grid, [&](int i) { return empty[i] * scene[i] * exposure; });
  const int radius = radiusOn(grid, parameters_.lightRadius);
  filters_.blur(gain_, radius, gain_);
  filters_.blur(weight_, radius, weight_);
  filters_.blur(light_, radius, work_);
  gain_.generate(grid, [&](int i) {
    return mix(light_[i], (gain_[i] + kSpread * work_[i]) / (weight_[i] + kSpread), rate);
  });
  const auto lit = [&](float unlit, int i) {
    return lesser(greater(unlit * exposure * gain_[i] - 1, 0), kBrightest);
  };
  scene.generate(grid, [&](int i) { return lit(scene[i], i); });
  vacant_[0].generate(grid, [&](int i) { return lit((vacant_[0][i] + 1) / light_[i], i); });
  work_.generate(grid, [&](int i) { return gain_[i] / light_[i]; });
  for (Plane* chroma : {&scene_[1], &scene_[2], &vacant_[1], &vacant_[2]})
    chroma->generate(grid, [&](int i) { return mix(kColourMiddle, (*chroma)[i], work_[i]); });
  std::swap(light_, gain_);

  // A switch to infrared or back, in which things have other brightnesses too.
  if (std::abs(std::log((meanChroma(colour) + 0.5F) / (meanChroma(scene_) + 0.5F))) > 1) {
    for (int c = 1; c < 3; ++c) scene_[c] = vacant_[c] = colour[c];
    for (Plane* luma : {scene_.data(), vacant_.data()})
      luma->generate(grid, [&](int i) { return mix((*luma)[i], colour[0][i], empty[i]); });
  }
}

/// Sets `differs` and `opaque`. False if so much differs that this is another scene.
bool BackgroundModel::compare(const Snapshot& current, Background& background) {
  const Size grid = current.grid();
  const ColourPlanes& colour = current.colour;
  const Plane& known = background.known;
  Plane& differs = background.differs;
  work_.generate(grid, [&](int i) {
    return known[i] * lesser(distance(colour, i, scene_, i), distance(colour, i, vacant_, i));
  });
  const float noise = filters_.quantileWithin(work_, known, 1 - parameters_.otherScene);
  tolerance_ =
      greater(parameters_.tolerance, parameters_.noiseTimes * lesser(noise, parameters_.tolerance));
  filters_.blur(work_, 1, differs);
  differs.generate(grid, [&, least = tolerance_, parameters = parameters_](int i) {
    // Beside a strong difference, a weak one is a node that the object only grazes.
    const float tolerance = greater(least, parameters.grazing * differs[i]);
    // A shadow dims the scene by a moderate share, and leaves its hue.
    const float dimming = clampUnit(1 - colour[0][i] / (scene_[0][i] + 1));
    const float excused = lesser(dimming, parameters.shadowDepth) * scene_[0][i];
    return ramp(work_[i] - excused, tolerance, 2 * tolerance);
  });
  background.opaque.generate(grid, [&, least = tolerance_](int i) {
    const float light = lesser((colour[0][i] + 1) / (scene_[0][i] + 1), 1);
    const auto tint = [&](int c) {
      return std::abs(colour[c][i] - mix(kColourMiddle, scene_[c][i], light));
    };
    const float brighter = greater(colour[0][i] - scene_[0][i], 0);
    return ramp(brighter + kChromaWeight * (tint(1) + tint(2)), least, 2 * least);
  });
  return sumOf(differs) <= parameters_.otherScene * sumOf(known);
}

/// When what begins to move was taken for the scene, as someone who sat still from the start, the
/// scene behind it is unknown after all.
void BackgroundModel::forgetWhatMoves(const Input& input, Plane& known) {
  constexpr float kMoving = 0.15F;  // Nodes between two frames.
  constexpr float kMostForeign =
      0.05F;  // Of the moving nodes: those that were no part of the scene.
  const Size grid = known.size();
  const Movers& movers = input.movers;
  work_.generate(grid, [&](int i) {
    const float seen = known[i];
    return movers.ahead.speed[i] * movers.verified[i] >= kMoving ? seen : 0;
  });
  const float moving = sumOf(work_);
  if (moving < parameters_.onsetShare * static_cast<float>(grid.area())) return;
  gain_.generate(grid, [&](int i) {
    return distance(input.previous->colour, i, scene_, i) > tolerance_ ? 1.0F : 0.0F;
  });
  if (dot(gain_, work_) > kMostForeign * moving) return;
  filters_.blur(work_, std::min(grid.width, grid.height) / 4, work_);
  known.generate(grid, [&](int i) {
    const float seen = known[i];
    return work_[i] > kTrace ? 0 : seen;
  });
  age_ = 0;
}

/// Where the scene is known, the object is what differs. Elsewhere it is what was labelled when
/// the picture last changed there.
void BackgroundModel::hold(const Input& input, Background& background) {
  const Size grid = input.current.grid();
  const ColourPlanes& now = input.current.colour;
  const ColourPlanes& before = input.previous->colour;
  const Seconds interval = input.frame.interval;
  const float exposure = input.current.meanLuma - input.previous->meanLuma;
  work_.generate(grid, [&](int i) { return distance(now, i, before, i); });
  const float tolerance = greater(tolerance_ + std::abs(exposure),
                                  2 * parameters_.noiseTimes * filters_.quantile(work_, 0.5F));
  work_.generate(grid, [&](int i) { return work_[i] > tolerance ? 1.0F : 0.0F; });
  still_.generate(grid, [&](int i) { return (still_[i] + interval) * (1 - work_[i]); });
  filters_.blur(work_, parameters_.changeRadius, work_);
  calm_.generate(grid, [&](int i) {
    const float longer = calm_[i] + interval;
    return work_[i] > kTrace ? 0 : longer;
  });
  Plane& held = background.held;
  work_ = held;
  for (int i = 0; i < grid.area(); ++i) {
    if (background.known[i] > 0) {
      held[i] = background.differs[i];
    } else if (calm_[i] <= interval) {
      // Labels alone may not add to it, or it would feed on itself and creep over the scene.
      const int source = input.frame.pair->backward.target[i];
      const bool same = distance(now, i, before, source) < parameters_.noiseTimes * tolerance;
      const float claim = greater(work_[source], rising(input.movers.seeds.current[i], 0.5F));
      held[i] = same ? lesser(rising(input.expected[i], 2 * kEmptyBelow), claim) : 0;
    }
  }
}

/// Keeps the regions that are the object. The others are changes of the scene: those that were
/// never labelled, those whose outline is in the scene and not in the picture, and those long idle.
void BackgroundModel::dropGhosts(const Input& input, Background& background) {
  Plane& held = background.held;
  const ColourPlanes& colour = input.current.colour;
  tallies_.reserve(held.area());
  tallies_.assign(regions_.find(held) + 1, {});
  regions_.forEachNode([&, width = held.width(), height = held.height()](int number, int i) {
    Region& region = tallies_[number];
    ++region.nodes;
    region.unknown += 1 - background.known[i];
    region.labelled += greater(input.expected[i], input.movers.seeds.current[i]) > 0.5F ? 1 : 0;
    region.calm = lesser(region.calm, calm_[i]);
    const int x = i % width;
    if (x < 2 || x >= width - 2 || i < 2 * width || i >= (height - 2) * width) return;
    for (const int offset : {-1, 1, -width, width}) {
      if (regions_[i + offset] != 0) continue;
      ++region.rim;
      const int inner = regions_[i - offset] != 0 ? i - offset : i;
      const int outer = i + 2 * offset;
      region.edgeNow += distance(colour, inner, colour, outer);
      region.edgeScene += background.known[inner] * distance(scene_, inner, scene_, outer);
    }
  });
  const auto area = static_cast<float>(held.area());
  for (Region& region : std::span(tallies_).subspan(1)) {
    const bool ghost =
        region.edgeNow < greater(parameters_.ghostEdge * region.edgeScene, tolerance_ * region.rim);
    // Over an unknown scene nothing would ever correct a mistake, so only a large object is kept.
    const bool doubtful =
        2 * region.unknown > region.nodes && region.nodes < parameters_.largeShare * area;
    if (ghost || doubtful || region.calm > parameters_.longestHold) continue;
    region.held = region.labelled > parameters_.foundShare * region.nodes ||
                  (region.unknown == 0 && region.nodes > parameters_.unprovedShare * area);
    region.fresh = !region.held && region.edgeNow > parameters_.newEdge * region.edgeScene;
  }
  for (int i = 0; i < held.area(); ++i) {
    const Region& region = tallies_[regions_[i]];
    const float filmed = 1 - input.movers.captions[i];
    background.changes[i] = region.fresh ? held[i] * filmed : 0;
    background.opaque[i] *= filmed;
    held[i] = region.held ? held[i] : 0;
  }
}

void BackgroundModel::learn(const Input& input, Background& background) {
  const Seconds interval = input.frame.interval;
  const float absorb = rateOver(interval, parameters_.absorbTime);
  const float follow = rateOver(interval, parameters_.followTime);
  const Seconds wait = parameters_.learnAfter;
  age_ = lesser(age_ + interval, wait);
  Plane& known = background.known;
  const Size grid = known.size();
  const float daylight = input.visibility.poor() ? 0 : 1;
  work_.generate(grid, [&, age = age_](int i) {
    const float empty = greater(background.held[i], input.expected[i]) < kEmptyBelow ? 1 : 0;
    // A small mover would keep the ground before it unknown, and never be seen against it.
    const float unnoticed =
        (1 - known[i]) * (input.movers.verified[i] < kEmptyBelow ? daylight : 0);
    const float settled = lesser(greater(calm_[i], unnoticed * still_[i]), age) >= wait ? empty : 0;
    // An unknown node is learnt at once.
    return settled * mix(1, mix(follow, absorb, background.differs[i]), known[i]);
  });
  const float vacant = sumOf(background.held) < 1 ? 1 : 0;
  for (int c = 0; c < 3; ++c) {
    scene_[c].generate(grid, [&](int i) {
      return mix(scene_[c][i], input.current.colour[c][i], greater(work_[i], 1 - known[i]));
    });
    vacant_[c].generate(grid, [&](int i) {
      return mix(vacant_[c][i], scene_[c][i], greater(vacant, 1 - known[i]));
    });
  }
  known.generate(grid, [&](int i) {
    const float seen = known[i];
    return work_[i] > 0 ? 1 : seen;
  });
}

/// Brings all to the picture's grid. Where the old one shows no object, the picture is the better
/// scene, unless it is of another place.
void BackgroundModel::changeGrid(const Snapshot& current, Background& background) {
  const Size grid = current.grid();
  for (Plane* plane : {&background.known, &background.differs, &background.held,
                       &background.changes, &light_, &calm_, &still_})
    regrid(grid, *plane);
  for (int c = 0; c < 3; ++c) {
    regrid(grid, scene_[c]);
    regrid(grid, vacant_[c]);
  }
  if (!compare(current, background)) return;
  filters_.blur(background.held, parameters_.changeRadius, work_);
  for (int c = 0; c < 3; ++c) {
    scene_[c].generate(
        grid, [&](int i) { return work_[i] > kTrace ? scene_[c][i] : current.colour[c][i]; });
  }
  vacant_ = scene_;
}

/// After a break in the chains, the scene may still be the same.
void BackgroundModel::resume(const Snapshot& current, Background& background) {
  const Size grid = current.grid();
  background.fixed = background.fixed && sumOf(background.known) > 0;
  if (background.fixed && background.known.size() != grid) changeGrid(current, background);
  if (background.fixed) relight(current, background.known, 0);
  background.fixed = background.fixed && compare(current, background);
  if (!background.fixed) {
    // Start as a moving camera would, so that a few frames must show it to be fixed.
    constexpr float kDoubt = 1.2F;
    shake_ = kDoubt * parameters_.fixedNoise;
    pan_ = {};
    return clear(grid, background);
  }
  background.held.generate(grid, [&](int i) {
    return background.held[i] * mix(1, background.differs[i], background.known[i]);
  });
}

void BackgroundModel::observe(const Input& input, Background& background) {
  parameters_ = input.visibility.dark ? BackgroundParameters::night() : BackgroundParameters();
  parameters_.tolerance *= input.visibility.clarity;
  parameters_.shadowDepth *= input.visibility.clarity;
  if (input.frame.pair == nullptr) return resume(input.current, background);
  const Size grid = input.frame.grid();
  const bool wasFixed = std::exchange(background.fixed, cameraIsFixed(input));
  if (background.fixed != wasFixed) restart(*input.previous, background);
  if (!background.fixed) return;
  if (sumOf(background.held) < parameters_.largeShare * static_cast<float>(grid.area()) &&
      !input.visibility.poor())
    forgetWhatMoves(input, background.known);
  empty_.generate(grid, [&](int i) {
    const float busy =
        greater(greater(background.held[i], input.expected[i]), input.movers.seeds.current[i]);
    return background.known[i] * ramp(busy, kEmptyBelow, kEmptyBelow / 3);
  });
  relight(input.current, empty_, rateOver(input.frame.interval, parameters_.lightTime));
  if (!compare(input.current, background)) restart(input.current, background);
  hold(input, background);
  dropGhosts(input, background);
  learn(input, background);
}

}  // namespace govos
