#include "motion/motion_stage.h"

namespace govos {
namespace {

constexpr Seconds kChainMemory = 0.16F;
// Motion that is not verified keeps this weight while the seed is scaled, or that would blow up the
// rest.
constexpr float kUnverified = 0.3F;

}  // namespace

void MotionStage::start(const Snapshot& first, Movers& movers) {
  for (Plane* plane :
       {&movers.seeds.current, &movers.seeds.previous, &movers.verified, &movers.captions})
    plane->assign(first.grid(), 0);
  current_.history.start(first.grid());
  if (fillsBlanks_) {
    for (int c = 0; c < 3; ++c) distinctness_.setChannel(c, first.colour[c]);
    distinctness_.measure(movers.seeds.current, current_.distinct);
  }
  measureContrast(first.colour[0], filters_, current_.contrast);
  verifier_.start(first);
  captions_.start(first.grid());
  palette_.forget();
  palette_.findShades(first.colour, current_.shades);
}

void MotionStage::observe(const Observation& frame, const Expectation& expected,
                          Visibility visibility, ThreadPool& pool, Movers& movers) {
  std::swap(current_, previous_);
  current_.linked = frame.pair != nullptr;
  if (!current_.linked) return start(*frame.current, movers);
  const Snapshot& now = *frame.current;
  const Snapshot& before = *frame.previous;
  const Pair& pair = *frame.pair;
  const Mount mount{expected.fixedCamera, verifier_.cameraMisled()};
  previous_.fixed = current_.fixed = expected.fixedCamera;

  // The first thread takes tasks from the front of a list, and the second from its back. The order
  // gives them about the same to do, with the short tasks last.
  const auto readColour = [&](int c) {
    if (fillsBlanks_) distinctness_.setChannel(c, now.colour[c]);
  };
  pool.inParallel([&] { readColour(0); }, [&] { readColour(1); },
                  [&] { measureContrast(now.colour[0], filters_, current_.contrast); },
                  [&] { readColour(2); });
  pool.inParallel(
      [&] {
        if (fillsBlanks_) distinctness_.measure(expected.labels, current_.distinct);
      },
      [&] {
        meters_[0].measure(before, now, pair.forward, previous_.contrast, *expected.previous, mount,
                           movers.ahead);
      },
      [&] { palette_.findShades(now.colour, current_.shades); },
      [&] {
        if (previous_.linked) palette_.learn(previous_.shades, *expected.previous, frame.interval);
      },
      [&] {
        meters_[1].measure(now, before, pair.backward, current_.contrast, expected.labels, mount,
                           current_.behind);
        const float keep = previous_.linked ? keptOver(frame.interval, kChainMemory) : 0;
        current_.history.extend(previous_.history, pair.backward, current_.behind, keep, filters_);
      });

  pool.inParallel(
      [&] {
        verifier_.extend(frame, current_.behind, expected.labels, visibility, current_.verified);
      },
      [&] {
        movers.captions =
            captions_.extend(pair.backward, current_.behind, current_.contrast, frame.interval);
      });
  movers.verified = current_.verified;
  current_.credible.generate(now.grid(), [&](int i) {
    return expected.allowed[i] * mix(kUnverified, 1, current_.verified[i]) *
           (1 - movers.captions[i]);
  });
  pool.inParallel(
      [&] {
        pair.forward.fetch(current_.credible, previous_.credible);
        pair.forward.fetch(current_.verified, previous_.verified);
        seeders_[0].seed(previous_, &movers.ahead, movers.seeds.previous);
        palette_.favour(previous_.shades, movers.seeds.previous);
      },
      [&] {
        seeders_[1].seed(current_, nullptr, movers.seeds.current);
        palette_.favour(current_.shades, movers.seeds.current);
      });
}

}  // namespace govos
