#pragma once

#include "appearance/sight.h"
#include "image/filters.h"

namespace govos {

/// Motion chooses, and appearance completes. This remembers what has moved, tells the networks,
/// and mixes the whole things that they find into the seeds.
///
/// The networks are never shown their own result, so a mistake of theirs cannot feed on itself.
class Completion {
 public:
  Completion(Sight& sight, const Tuning& tuning) : sight_(sight), tuning_(tuning) {}

  void observe(const Observation& observation, Plane& previousSeed, Plane& seed);

  /// 0..1: how far the networks are believed.
  [[nodiscard]] float credit() const { return credit_; }

 private:
  void remember(const Link& backward, const Plane& previousSeed, const Plane& seed);
  void judge();
  void complete(const Belief& belief, Plane& seed) const;

  Sight& sight_;
  const Tuning& tuning_;
  // Along each chain: a running mean of the seed, and the most that it has been, as that fades.
  Plane moving_;
  Plane moved_;
  Plane hint_;
  Plane work_;
  float credit_ = 0;
};

}  // namespace govos
