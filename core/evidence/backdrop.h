#pragma once

#include "evidence/motion.h"
#include "image/regions.h"
#include "image/sums.h"

namespace govos {

/// What a fixed camera sees when nothing is in the way. Motion finds an object; this keeps it while
/// it stands still, and trims it to the nodes that differ from the scene. It does nothing while the
/// camera moves.
class Backdrop {
 public:
  struct Step {
    const Snapshot& current;
    const Snapshot& previous;
    const Link& backward;
    const Motion& ahead;  ///< Of the previous frame's nodes.
    const Plane& guide;   ///< The previous frame's labels, carried to this one.
    const Plane& proof;   ///< Where something has really moved of late.
    bool poor;            ///< Visibility is, so the scene knows better than the flow.
    bool dark;            ///< Flow may not even find an object.
  };

  /// Corrects the previous frame's seed, takes in the new frame, and corrects its seed.
  void observe(const Step& step, const Tuning& tuning, Plane& previousSeed, Plane& seed);

  /// After a break in the chains: corrects the seed of a frame that has no flow.
  void resume(const Snapshot& current, const Tuning& tuning, Plane& seed);

  [[nodiscard]] bool fixed() const { return active_; }
  /// 1 where the picture shows the known scene, and 0 where something hides it. Where the scene is
  /// unknown, it is the share that is known. It is valid until the next frame.
  const Plane& scenery(Size grid);
  /// The share of the scene that is known.
  [[nodiscard]] float knownShare() const {
    return active_ ? sumOf(known_) / static_cast<float>(known_.area()) : 0;
  }

 private:
  struct Region {
    int nodes = 0;
    int unknown = 0;
    int labelled = 0;
    int rim = 0;
    float edgeNow = 0;    // Contrast across its rim, in this frame...
    float edgeScene = 0;  // ...and in the scene.
    float calm = 1e9F;    // The least of its nodes'.
  };

  void restart(const Snapshot& current);
  void relight(const Snapshot& current, const Plane& busy, float local, const Tuning& tuning);
  bool compare(const Snapshot& current, const Tuning& tuning);
  void forgetWhatMoves(const Step& step, const Tuning& tuning);
  void hold(const Step& step, const Tuning& tuning, const Plane& seed);
  void dropGhosts(const Step& step, const Tuning& tuning, const Plane& seed);
  void learn(const Step& step, const Tuning& tuning);
  void correct(Plane& seed) const;

  float cameraSpeed_ = 0;  // A running mean.
  bool active_ = false;
  bool dark_ = false;
  float veto_ = 0;
  float age_ = 0;        // Frames since any of the scene was forgotten.
  float tolerance_ = 0;  // The colour distance that noise may cause.
  ColourPlanes scene_;
  // The scene when it last had no object. A visitor's shadow seeps into `scene_`, and would leave
  // a ghost when it lifts.
  ColourPlanes vacant_;
  Plane light_;    // The factor from place to place that both have been given.
  Plane known_;    // 1 where `scene_` has been seen empty.
  Plane differs_;  // 0..1, where it is known.
  Plane held_;     // 0..1: the object, moving or not.
  Plane calm_;     // Frames since the node, or one near it, last changed.
  Plane work_;
  Plane weight_;
  Plane gain_;
  Filters filters_;
  Regions regions_;
  std::vector<Region> tallies_;
};

}  // namespace govos
