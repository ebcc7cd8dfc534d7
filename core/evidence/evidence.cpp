#include "evidence/evidence.h"

namespace govos {

void Evidence::observe(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  std::swap(current_, previous_);
  current_.linked = observation.pair != nullptr;
  if (current_.linked) {
    continueShot(observation, draft, pool);
  } else {
    startShot(*observation.current);
    allow(observation);
  }
  if (choice_.wanted(observation)) {
    priors_.pass(seed_.size());
    return choice_.observe(observation, draft, previousSeed_, seed_);
  }
  if (completion_) completion_->observe(observation, previousSeed_, seed_);
  priors_.observe(observation, tuning_, previousSeed_, seed_);
  if (observation.ignored == nullptr) return;
  seed_.generate(seed_.size(), [&](int i) { return seed_[i] * current_.allowed[i]; });
  if (!current_.linked) return;
  previousSeed_.generate(seed_.size(),
                         [&](int i) { return previousSeed_[i] * previous_.allowed[i]; });
}

/// An object that has come into an ignored zone goes on there.
void Evidence::allow(const Observation& observation) {
  const Plane* ignored = observation.ignored;
  Plane& allowed = current_.allowed;
  if (ignored == nullptr) return allowed.assign(current_.guide.size(), 1);
  allowed.generate(ignored->size(), [&](int i) {
    return greater(1 - (*ignored)[i], ramp(current_.guide[i], 0.3F, 0.6F));
  });
}

void Evidence::startShot(const Snapshot& first) {
  for (Plane* plane : {&current_.guide, &seed_, &previousSeed_}) plane->assign(first.grid(), 0);
  current_.trail.start(first.grid());
  for (int c = 0; c < 3; ++c) distinctness_.setChannel(c, first.colour[c], tuning_);
  distinctness_.measure(current_.guide, tuning_, current_.distinct);
  measureContrast(first.colour[0], tuning_, filters_, current_.contrast);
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

  // The first thread takes tasks from the front of a list, and the second from its back. The order
  // gives them about the same to do, with the short tasks last.
  const auto readColour = [&](int c) { distinctness_.setChannel(c, now.colour[c], tuning_); };
  pool.inParallel([&] { readColour(0); }, [&] { readColour(1); }, [&] { previous_.guide = draft; },
                  [&] { measureContrast(now.colour[0], tuning_, filters_, current_.contrast); },
                  [&] { readColour(2); }, [&] { pair.backward.fetch(draft, current_.guide); });
  allow(observation);
  pool.inParallel([&] { distinctness_.measure(current_.guide, tuning_, current_.distinct); },
                  [&] {
                    meters_[0].measure(before, now, pair.forward, previous_.contrast,
                                       previous_.guide, fixed, tuning_, ahead_);
                  },
                  [&] { palette_.findShades(now.colour, current_.shades); },
                  [&] {
                    if (previous_.linked) palette_.learn(previous_.shades, draft);
                  },
                  [&] {
                    meters_[1].measure(now, before, pair.backward, current_.contrast,
                                       current_.guide, fixed, tuning_, current_.behind);
                    current_.trail.extend(previous_.trail, pair.backward, current_.behind,
                                          current_.contrast, previous_.linked, tuning_, filters_);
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
