#pragma once

#include <optional>

#include "evidence/backdrop.h"
#include "evidence/captions.h"
#include "evidence/choice.h"
#include "evidence/completion.h"
#include "evidence/distinctness.h"
#include "evidence/priors.h"
#include "evidence/proof.h"
#include "evidence/seed.h"
#include "evidence/visibility.h"

namespace govos {

/// Gathers the anchored method's seeds. A frame is seeded twice: when it comes, and again when the
/// next one brings its forward flow.
class Evidence {
 public:
  /// `sight` is null without learned appearance.
  Evidence(const Tuning& tuning, int priors, Sight* sight, Choice& choice)
      : tuning_(tuning), choice_(choice), palette_(tuning), priors_(priors) {
    if (sight != nullptr) completion_.emplace(*sight, tuning);
  }

  /// `draft` has the previous frame's labels, as they stand.
  void observe(const Observation& observation, const Plane& draft, ThreadPool& pool);

  [[nodiscard]] const Plane& seed() const { return seed_; }
  [[nodiscard]] const Plane& previousSeed() const { return previousSeed_; }
  [[nodiscard]] const PriorMix& priors() const { return priors_; }
  /// The share of these seeds that should go straight to the labels, past the regression.
  [[nodiscard]] float trust() const;
  /// 0..1: how well the cues bear out the previous frame's labels.
  [[nodiscard]] float agreement() const { return agreement_; }

 private:
  void judge(const Plane& draft);
  void allow(const Observation& observation);
  void startShot(const Snapshot& first);
  void continueShot(const Observation& observation, const Plane& draft, ThreadPool& pool);

  const Tuning& tuning_;
  Choice& choice_;
  Cues current_;
  Cues previous_;
  Motion ahead_;  // Of the previous frame.
  std::array<MotionMeter, 2> meters_;
  std::array<Seeder, 2> seeders_;
  Filters filters_;
  Distinctness distinctness_;
  Proof proof_;
  Visibility visibility_;
  Captions captions_;
  Palette palette_;
  Backdrop backdrop_;
  std::optional<Completion> completion_;
  PriorMix priors_;
  Plane seed_;
  Plane previousSeed_;
  float colourful_ = 1;
  float agreement_ = 1;
};

}  // namespace govos
