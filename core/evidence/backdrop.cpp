#include "evidence/backdrop.h"

#include <cmath>
#include <utility>

namespace govos {
namespace {

constexpr float kChromaWeight = 2;
constexpr float kMoving = 0.15F;      // Nodes a frame.
constexpr float kNeverStirred = 100;  // Frames.

inline float distance(const ColourPlanes& a, int i, const ColourPlanes& b, int k) {
  return std::abs(a[0][i] - b[0][k]) +
         kChromaWeight * (std::abs(a[1][i] - b[1][k]) + std::abs(a[2][i] - b[2][k]));
}

}  // namespace

void Backdrop::restart(const Snapshot& current) {
  scene_ = vacant_ = current.colour;
  for (Plane* plane : {&known_, &differs_, &held_}) plane->assign(current.grid(), 0);
  light_.assign(current.grid(), 1);
  calm_.assign(current.grid(), kNeverStirred);
  age_ = 0;
}

/// Brings the scene to the picture's light: as a whole, and then smoothly from place to place,
/// going by the nodes that are not `busy`. `local` is how fast the latter follows.
void Backdrop::relight(const Snapshot& current, const Plane& busy, float local,
                       const Tuning& tuning) {
  const Size grid = current.grid();
  const ColourPlanes& colour = current.colour;
  // Each frame starts from the scene without the last one's light. Errors would build up otherwise.
  Plane& scene = scene_[0];
  scene.generate(grid, [&](int i) { return (scene[i] + 1) / light_[i]; });
  work_.generate(grid, [&](int i) { return (colour[0][i] + 1) / scene[i]; });
  const float exposure = filters_.quantile(work_, 0.5F);
  weight_.generate(grid,
                   [&](int i) { return known_[i] * ramp(greater(held_[i], busy[i]), 0.3F, 0.1F); });
  gain_.generate(grid, [&](int i) { return weight_[i] * (colour[0][i] + 1); });
  weight_.generate(grid, [&](int i) { return weight_[i] * scene[i] * exposure; });
  const int radius = static_cast<int>(tuning.lightRadius * Tuning::scaleOf(grid));
  filters_.blur(gain_, radius, gain_);
  filters_.blur(weight_, radius, weight_);
  // Behind what is busy, the light spreads in from around it.
  filters_.blur(light_, radius, work_);
  gain_.generate(grid, [&](int i) {
    return mix(light_[i], (gain_[i] + 5 * work_[i]) / (weight_[i] + 5), local);
  });
  const auto lit = [&](float unlit, int i) {
    return lesser(greater(unlit * exposure * gain_[i] - 1, 0), 300);
  };
  scene.generate(grid, [&](int i) { return lit(scene[i], i); });
  vacant_[0].generate(grid, [&](int i) { return lit((vacant_[0][i] + 1) / light_[i], i); });
  work_.generate(grid, [&](int i) { return gain_[i] / light_[i]; });
  for (Plane* chroma : {&scene_[1], &scene_[2], &vacant_[1], &vacant_[2]})
    chroma->generate(grid, [&](int i) { return mix(kColourMiddle, (*chroma)[i], work_[i]); });
  std::swap(light_, gain_);

  // A switch to infrared or back.
  const auto chromaOf = [&](const ColourPlanes& planes) {
    work_.generate(grid, [&](int i) {
      return std::abs(planes[1][i] - kColourMiddle) + std::abs(planes[2][i] - kColourMiddle);
    });
    return sumOf(work_) / static_cast<float>(grid.area()) + 0.5F;
  };
  if (std::abs(std::log(chromaOf(colour) / chromaOf(scene_))) > 1) {
    for (int c = 1; c < 3; ++c) scene_[c] = vacant_[c] = colour[c];
  }
}

/// Sets `differs_`. False if so much differs that this is another scene.
bool Backdrop::compare(const Snapshot& current, const Tuning& tuning) {
  const Size grid = current.grid();
  const ColourPlanes& colour = current.colour;
  work_.generate(grid, [&](int i) {
    return known_[i] * lesser(distance(colour, i, scene_, i), distance(colour, i, vacant_, i));
  });
  const float noise = filters_.quantileWithin(work_, known_, 0.4F);
  tolerance_ =
      greater(tuning.sceneTolerance, tuning.sceneNoise * lesser(noise, tuning.sceneTolerance));
  filters_.blur(work_, 1, differs_);
  const float shadowDepth = dark_ ? 0 : tuning.shadowDepth;
  differs_.generate(grid, [&, least = tolerance_](int i) {
    // Beside a strong difference, a weak one is a node that the object only grazes.
    const float tolerance = greater(least, tuning.grazing * differs_[i]);
    // A shadow dims the scene by a moderate share, and leaves its hue.
    const float dimming = clampUnit(1 - colour[0][i] / (scene_[0][i] + 1));
    const float excused = lesser(dimming, shadowDepth) * scene_[0][i];
    return ramp(work_[i] - excused, tolerance, 2 * tolerance);
  });
  return sumOf(differs_) <= tuning.otherScene * sumOf(known_);
}

/// When what begins to move was taken for the scene, as someone who sat still from the start, the
/// scene behind it is unknown after all.
void Backdrop::forgetWhatMoves(const Step& step, const Tuning& tuning) {
  const Size grid = known_.size();
  float moving = 0;
  float foreign = 0;  // Of those, the ones that were no part of the scene.
  work_.assign(grid, 0);
  for (int i = 0; i < grid.area(); ++i) {
    if (step.ahead.speed[i] * step.proof[i] < kMoving || known_[i] == 0) continue;
    work_[i] = 1;
    ++moving;
    foreign += distance(step.previous.colour, i, scene_, i) > tolerance_ ? 1 : 0;
  }
  if (moving < tuning.onsetShare * static_cast<float>(grid.area()) || foreign > 0.05F * moving)
    return;
  filters_.blur(work_, std::min(grid.width, grid.height) / 4, work_);
  known_.generate(grid, [&](int i) {
    const float known = known_[i];
    return work_[i] > 0.02F ? 0 : known;
  });
  age_ = 0;
}

/// Where the scene is known, the object is what differs. Elsewhere it is what was labelled when
/// the picture last changed there.
void Backdrop::hold(const Step& step, const Tuning& tuning, const Plane& seed) {
  const Size grid = step.current.grid();
  const ColourPlanes& now = step.current.colour;
  const ColourPlanes& before = step.previous.colour;
  const float exposure = step.current.meanLuma - step.previous.meanLuma;
  work_.generate(grid, [&](int i) { return distance(now, i, before, i); });
  const float tolerance = greater(tolerance_ + std::abs(exposure),
                                  2 * tuning.sceneNoise * filters_.quantile(work_, 0.5F));
  work_.generate(grid, [&](int i) { return work_[i] > tolerance ? 1.0F : 0.0F; });
  filters_.blur(work_, tuning.stirRadius, work_);
  calm_.generate(grid, [&](int i) {
    const float longer = calm_[i] + 1;
    return work_[i] > 0.02F ? 0 : longer;
  });
  work_ = held_;
  for (int i = 0; i < grid.area(); ++i) {
    const int source = step.backward.target[i];
    if (known_[i] > 0) {
      held_[i] = differs_[i];
    } else if (calm_[i] < 2) {
      // Labels alone may not add to it, or it would feed on itself and creep over the scene.
      const bool same = distance(now, i, before, source) < 3 * tolerance;
      const float claim = greater(work_[source], ramp(seed[i], 0.3F, 0.5F));
      held_[i] = same ? lesser(ramp(step.guide[i], 0.4F, 0.6F), claim) : 0;
    }
  }
}

/// Keeps the regions that are the object. The others are changes of the scene: those that motion
/// never labelled, those whose outline is in the scene and not in the picture, and those long idle.
void Backdrop::dropGhosts(const Step& step, const Tuning& tuning, const Plane& seed) {
  const auto [width, height] = held_.size();
  tallies_.reserve(held_.area());
  tallies_.assign(regions_.find(held_) + 1, {});
  for (int i = 0; i < held_.area(); ++i) {
    if (regions_[i] == 0) continue;
    Region& region = tallies_[regions_[i]];
    ++region.nodes;
    region.unknown += known_[i] == 0 ? 1 : 0;
    region.labelled += greater(step.guide[i], seed[i]) > 0.5F ? 1 : 0;
    region.calm = lesser(region.calm, calm_[i]);
    const int x = i % width;
    if (x < 2 || x >= width - 2 || i < 2 * width || i >= (height - 2) * width) continue;
    for (const int offset : {-1, 1, -width, width}) {
      if (regions_[i + offset] != 0) continue;
      ++region.rim;
      const int inner = i - offset;
      const int outer = i + 2 * offset;
      region.edgeNow += distance(step.current.colour, inner, step.current.colour, outer);
      region.edgeScene += known_[inner] * distance(scene_, inner, scene_, outer);
    }
  }
  for (int i = 0; i < held_.area(); ++i) {
    const Region& region = tallies_[regions_[i]];
    const bool ghost = region.edgeNow < greater(tuning.ghostEdge * region.edgeScene,
                                                tolerance_ * static_cast<float>(region.rim));
    const bool found =
        static_cast<float>(region.labelled) >
            tuning.foundShare * static_cast<float>(region.nodes) ||
        (step.dark && region.unknown == 0 &&
         static_cast<float>(region.nodes) > tuning.nightShare * static_cast<float>(held_.area()));
    // Over an unknown scene nothing would ever correct a mistake, so only a large object is kept.
    const bool doubtful =
        2 * region.unknown > region.nodes &&
        static_cast<float>(region.nodes) < tuning.largeShare * static_cast<float>(held_.area());
    if (ghost || !found || doubtful || region.calm > tuning.longestHold) held_[i] = 0;
  }
}

void Backdrop::learn(const Step& step, const Tuning& tuning) {
  // At night an object may stand there unnoticed.
  const float absorbRate = step.dark ? 0.1F * tuning.absorbRate : tuning.absorbRate;
  age_ = lesser(age_ + 1, tuning.learnAfter);
  const Size grid = held_.size();
  work_.generate(grid, [&](int i) {
    const float empty = greater(held_[i], step.guide[i]) < 0.3F ? 1 : 0;
    const float settled = lesser(calm_[i], age_) >= tuning.learnAfter ? empty : 0;
    const float matches = known_[i] * (1 - differs_[i]);
    // An unknown node is learnt at once, a known one follows the light, a changed one takes longer.
    return settled *
           mix(1, mix(absorbRate, step.dark ? absorbRate : tuning.sceneRate, matches), known_[i]);
  });
  for (int c = 0; c < 3; ++c) {
    scene_[c].generate(grid, [&](int i) {
      return mix(scene_[c][i], step.current.colour[c][i], greater(work_[i], 1 - known_[i]));
    });
  }
  const float vacant = sumOf(held_) < 1 ? 1 : 0;
  for (int c = 0; c < 3; ++c) {
    vacant_[c].generate(grid, [&](int i) {
      return mix(vacant_[c][i], scene_[c][i], greater(vacant, 1 - known_[i]));
    });
  }
  known_.generate(grid, [&](int i) {
    const float known = known_[i];
    return work_[i] > 0 ? 1 : known;
  });
}

void Backdrop::correct(Plane& seed) const {
  seed.generate(seed.size(), [&](int i) {
    return greater(seed[i] * (1 - veto_ * known_[i] * (1 - differs_[i])), held_[i]);
  });
}

const Plane& Backdrop::scenery(Size grid) {
  work_.assign(grid, 0);
  const float share = knownShare();
  if (active_) work_.generate(grid, [&](int i) { return mix(share, 1 - differs_[i], known_[i]); });
  return work_;
}

void Backdrop::observe(const Step& step, const Tuning& tuning, Plane& previousSeed, Plane& seed) {
  cameraSpeed_ = mix(cameraSpeed_, lesser(step.ahead.cameraSpeed, 10 * tuning.fixedCamera), 0.05F);
  const bool wasActive = std::exchange(active_, cameraSpeed_ < tuning.fixedCamera);
  if (!active_) return;
  dark_ = step.dark;
  veto_ = step.poor ? 1 : tuning.sceneVeto;
  if (!wasActive) restart(step.previous);
  if (sumOf(held_) < tuning.largeShare * static_cast<float>(seed.area()) && !step.poor)
    forgetWhatMoves(step, tuning);
  correct(previousSeed);
  gain_.generate(seed.size(), [&](int i) { return greater(step.guide[i], seed[i]); });
  relight(step.current, gain_, step.dark ? 0.1F * tuning.sceneRate : 1, tuning);
  if (!compare(step.current, tuning)) restart(step.current);
  hold(step, tuning, seed);
  dropGhosts(step, tuning, seed);
  learn(step, tuning);
  correct(seed);
}

void Backdrop::resume(const Snapshot& current, const Tuning& tuning, Plane& seed) {
  active_ = active_ && sumOf(known_) > 0;
  if (active_) relight(current, known_, 0, tuning);
  active_ = active_ && compare(current, tuning);
  if (!active_) {
    // Start as a moving camera would, so that a few frames must show it to be fixed.
    cameraSpeed_ = 1.2F * tuning.fixedCamera;
    return;
  }
  held_.generate(seed.size(), [&](int i) { return held_[i] * mix(1, differs_[i], known_[i]); });
  correct(seed);
}

}  // namespace govos
