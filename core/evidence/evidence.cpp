#include "evidence/evidence.h"

namespace govos {

namespace {

/// Intersection over union.
float overlapOf(const Plane& a, const Plane& b) {
  constexpr int kSampleStep = 7;
  float both = 0;
  float either = 1e-3F;
  for (int i = 0; i < a.area(); i += kSampleStep) {
    both += a[i] > 0.45F && b[i] > 0.45F ? 1 : 0;
    either += a[i] > 0.45F || b[i] > 0.45F ? 1 : 0;
  }
  return both / either;
}

/// 0 for a grey picture, and 1 for nearly any other.
float colourfulnessOf(const ColourPlanes& colour) {
  constexpr int kSampleStep = 61;
  float chroma = 0;
  for (int i = 0; i < colour[0].area(); i += kSampleStep)
    chroma += std::abs(colour[1][i] - kColourMiddle) + std::abs(colour[2][i] - kColourMiddle);
  return ramp(kSampleStep * chroma / static_cast<float>(colour[0].area()), 1, 4);
}

}  // namespace

float Evidence::trust() const {
  return greater(
             (visibility_.poor() ? tuning_.poorTrust : tuning_.sceneTrust) * backdrop_.knownShare(),
             completion_ ? tuning_.sightTrust * completion_->credit() : 0) +
         tuning_.greyTrust * (1 - colourful_);
}

/// Labels are sure where they are what the frame before led us to expect, and what the seed says.
void Evidence::judge(const Plane& draft) {
  const float steady = previous_.linked ? overlapOf(draft, previous_.guide) : 1;
  const float now = ramp(steady * overlapOf(draft, previousSeed_), 0.1F, 0.8F);
  agreement_ = previous_.linked ? mix(agreement_, now, 0.4F) : 1;
}

void Evidence::observe(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  std::swap(current_, previous_);
  current_.linked = observation.pair != nullptr;
  if (current_.linked) {
    continueShot(observation, draft, pool);
  } else {
    startShot(*observation.current);
    allow(observation);
  }
  colourful_ = colourfulnessOf(observation.current->colour);
  if (current_.linked) judge(draft);
  if (choice_.wanted(observation)) {
    priors_.pass(seed_.size());
    return choice_.observe(observation, draft, previousSeed_, seed_);
  }
  if (completion_)
    completion_->observe(observation, current_.trail.drift, backdrop_.scenery(seed_.size()),
                         previousSeed_, seed_);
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
  proof_.start(first);
  captions_.start(first.grid());
  palette_.forget();
  palette_.findShades(first.colour, current_.shades);
  visibility_.see(first, nullptr);
  backdrop_.resume(visibility_.current(), tuning_, seed_);
}

void Evidence::continueShot(const Observation& observation, const Plane& draft, ThreadPool& pool) {
  const Snapshot& now = *observation.current;
  const Snapshot& before = *observation.previous;
  const Pair& pair = *observation.pair;
  const bool fixed = backdrop_.fixed();
  visibility_.see(now, &before);
  const Mount mount{fixed, proof_.cameraMisled()};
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
                                       previous_.guide, mount, tuning_, ahead_);
                  },
                  [&] { palette_.findShades(now.colour, current_.shades); },
                  [&] {
                    if (previous_.linked) palette_.learn(previous_.shades, draft);
                  },
                  [&] {
                    meters_[1].measure(now, before, pair.backward, current_.contrast,
                                       current_.guide, mount, tuning_, current_.behind);
                    current_.trail.extend(previous_.trail, pair.backward, current_.behind,
                                          previous_.linked, tuning_, filters_);
                  });
  pool.inParallel(
      [&] {
        proof_.extend(now, pair.backward, current_.behind, current_.guide, visibility_, tuning_);
      },
      [&] { captions_.extend(pair.backward, current_.behind, current_.contrast, tuning_); });
  // What is not proved is only damped here, or the scaling of the seed would blow up the rest.
  current_.credible.generate(now.grid(), [&](int i) {
    return current_.allowed[i] * mix(0.3F, 1, proof_.near()[i]) * (1 - captions_.cover()[i]);
  });
  current_.proved = proof_.near();
  pair.forward.fetch(current_.credible, previous_.credible);
  pair.forward.fetch(current_.proved, previous_.proved);
  const auto sow = [&](Seeder& seeder, const Cues& cues, const Motion* ahead, Plane& seed) {
    seeder.seed(cues, ahead, tuning_, seed);
    palette_.favour(cues.shades, seed);
    seed.generate(seed.size(), [&](int i) { return seed[i] * cues.proved[i]; });
  };
  pool.inParallel([&] { sow(seeders_[0], previous_, &ahead_, previousSeed_); },
                  [&] { sow(seeders_[1], current_, nullptr, seed_); });
  backdrop_.observe({visibility_.current(), visibility_.previous(), pair.backward, ahead_,
                     current_.guide, proof_.near(), visibility_.poor(), visibility_.dark()},
                    tuning_, previousSeed_, seed_);
}

}  // namespace govos
