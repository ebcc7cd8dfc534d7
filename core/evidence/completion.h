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

  /// `scenery` is Backdrop's. The networks add nothing where the picture shows the known scene.
  void observe(const Observation& observation, const VectorPlanes& drift, const Plane& scenery,
               Plane& previousSeed, Plane& seed);

  /// 0..1: how far the networks are believed.
  [[nodiscard]] float credit() const { return credit_; }

 private:
  /// Sums over one thing.
  struct Stir {
    float motion = 0;
    float settled = 0;
    float nodes = 0;
  };

  void remember(const Link& backward, const Plane& previousSeed, const Plane& seed);
  void judge();
  void settle(const Plane& object);
  void findReach(const Link& backward, const VectorPlanes& drift, const Plane& scenery);
  void complete(const Belief& belief, Plane& seed) const;

  Sight& sight_;
  const Tuning& tuning_;
  // Along each chain: a running mean of the seed, and the most that it has been, as that fades.
  Plane moving_;
  Plane moved_;
  Plane hint_;
  Plane work_;
  float credit_ = 0;
  VectorPlanes travel_;  // Along each chain: a slow running mean of its velocity...
  float begun_ = 0;      // ...and the weight that has gone into that.
  Plane track_;          // At each place of the picture: how lately something has moved there.
  float breadth_ = 0;    // The most that has moved at once, of late.
  float rooted_ = 0;     // 0..1: they stay in their place.
  Plane settled_;        // It is part of a thing that was completed then.
  Plane wasSettled_;     // Along each chain: how lately it has been.
  Plane reach_;          // 0..1: how far the networks may add to the seed.
  Filters filters_;
  Regions regions_;
  std::vector<Stir> stirs_;
};

}  // namespace govos
