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
  backdrop_.resume(first, tuning_, seed_);
}

void Evidence::continueShot(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  const Snapshot& now = *observation.current;
  const Snapshot& before = *observation.previous;
  const Pair& pair = *observation.pair;
  const float keep = previous_.linked ? tuning_.trailKeep : 0;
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
        current_.trail.extend(previous_.trail, pair.backward, current_.behind, keep, tuning_,
                              filters_);
      });
  pool.inParallel([&] { seeders_[0].seed(previous_, &ahead_, tuning_, previousSeed_); },
                  [&] { seeders_[1].seed(current_, nullptr, tuning_, seed_); });
  backdrop_.observe({now, before, pair.backward, ahead_, current_.guide}, tuning_, previousSeed_,
                    seed_);
}

}  // namespace govos
