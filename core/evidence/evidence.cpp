#include "evidence/evidence.h"

namespace govos {

void Evidence::observe(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  std::swap(current_, previous_);
  current_.linked = observation.pair != nullptr;
  if (current_.linked) {
    continueShot(observation, draft, pool);
  } else {
    startShot(*observation.current);
  }
  priors_.observe(observation, tuning_, previousSeed_, seed_);
}

void Evidence::startShot(const Snapshot& first) {
  for (Plane* plane : {&current_.guide, &seed_, &previousSeed_}) plane->assign(first.grid(), 0);
  current_.trail.start(first.grid());
  seeders_[0].measureColour(first.colour, tuning_, current_);
  palette_.forget();
  palette_.findShades(first.colour, current_.shades);
  backdrop_.resume(first, tuning_, seed_);
}

void Evidence::continueShot(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  const Snapshot& now = *observation.current;
  const Snapshot& before = *observation.previous;
  const Pair& pair = *observation.pair;
  const bool fixed = backdrop_.fixed();
  previous_.fixed = current_.fixed = fixed;
  pool.inParallel([&] { previous_.guide = draft; },
                  [&] { pair.backward.fetch(draft, current_.guide); });

  // The tasks are paired so that two threads have about the same to do.
  pool.inParallel(
      [&] {
        meters_[0].measure(before, now, pair.forward, previous_.guide, fixed, tuning_, ahead_);
        seeders_[0].measureColour(now.colour, tuning_, current_);
      },
      [&] {
        meters_[1].measure(now, before, pair.backward, current_.guide, fixed, tuning_,
                           current_.behind);
        current_.trail.extend(previous_.trail, pair.backward, current_.behind, previous_.linked,
                              tuning_, filters_);
        if (previous_.linked) palette_.learn(previous_.shades, draft);
        palette_.findShades(now.colour, current_.shades);
      });
  const auto sow = [&](Seeder& seeder, const Cues& cues, const Motion* ahead, Plane& seed) {
    seeder.seed(cues, ahead, tuning_, seed);
    palette_.favour(cues.shades, seed);
  };
  pool.inParallel([&] { sow(seeders_[0], previous_, &ahead_, previousSeed_); },
                  [&] { sow(seeders_[1], current_, nullptr, seed_); });
  backdrop_.observe({now, before, pair.backward, ahead_, current_.guide}, tuning_, previousSeed_,
                    seed_);
}

}  // namespace govos
