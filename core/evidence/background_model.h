#pragma once

#include "image/regions.h"
#include "motion/motion_stage.h"

namespace govos {

/// How a frame compares with the empty scene. All is 0 while the camera moves.
struct Background {
  bool fixed = false;  ///< The camera is.
  Plane known;         ///< 1 where the scene has been seen empty.
  Plane differs;       ///< 0..1, where it is known.
  Plane held;          ///< 0..1: what differs, and has been an object.
  /// 0..1: what differs, has an outline that the scene has not, and has not been an object yet.
  Plane changes;
  Plane opaque;  ///< 0..1: it is brighter than the scene or of another hue, as no shadow is.

  /// 0..1: the node is known to show the empty scene.
  [[nodiscard]] float vacant(int node) const { return known[node] * (1 - differs[node]); }
};

struct BackgroundParameters {
  float fixedNoise = 0.08F;     ///< Nodes between two frames. A fixed camera seems to move less...
  float fixedSpeed = 0.017F;    ///< ...and drifts by less than these short sides a second...
  Seconds cameraMemory = 0.8F;  ///< ...over this time.
  float tolerance = 14;         ///< Levels. The least colour distance that is a difference...
  float noiseTimes = 3;         ///< ...or this many times the usual one...
  float grazing = 0.5F;         ///< ...or this share of the distance nearby.
  float shadowDepth = 0.1F;     ///< Dimming by this share is excused.
  float lightRadius = 6;        ///< Nodes. A change of light is smooth over this distance...
  Seconds lightTime = 0;        ///< ...and is followed in this time.
  float otherScene = 0.6F;      ///< When this share differs, the scene is another.
  int changeRadius = 4;         ///< Nodes. A change ends the calm this near.
  Seconds learnAfter = 0.3F;    ///< Of calm, before an empty node joins the scene.
  Seconds followTime = 1.3F;    ///< In which the scene follows a small change...
  Seconds absorbTime = 0.38F;   ///< ...and takes in a large one that is not the object.
  Seconds longestHold = 72;     ///< Of calm, after which an object is scenery.
  float ghostEdge = 0.7F;       ///< A ghost's outline is weaker than this share of the scene's...
  float newEdge = 1.5F;         ///< ...and a newcomer's is this many times as strong.
  float foundShare = 0.1F;      ///< So much of a region must have been labelled for it to be held.
  float largeShare = 0.05F;     ///< Of the picture: an object that is held over an unknown scene.
  float onsetShare = 0.03F;     ///< Of the picture: so much of the scene moving shows it wrong.
  float unprovedShare =
      1;  ///< Of the picture: a change that is held although nothing has labelled it.

  /// An object may stand there unnoticed, and flow may never find it.
  static BackgroundParameters night() {
    return {.shadowDepth = 0,
            .lightTime = 13,
            .followTime = 4,
            .absorbTime = 4,
            .unprovedShare = 0.002F};
  }
};

/// Remembers what a fixed camera sees when nothing is in the way. Motion finds an object; this
/// keeps it while it stands still, and says which nodes differ from the scene.
class BackgroundModel {
 public:
  struct Input {
    const Observation& frame;
    const Snapshot& current;   ///< As it would be on a clear day...
    const Snapshot* previous;  ///< ...and so is this.
    const Plane& expected;     ///< The previous frame's labels, carried to this one.
    const Movers& movers;
    Visibility visibility;
  };

  /// `background` is the previous frame's, and becomes this one's.
  void observe(const Input& input, Background& background);

 private:
  struct Region {
    float nodes = 0;
    float unknown = 0;
    float labelled = 0;
    float rim = 0;
    float edgeNow = 0;    // Contrast across its rim, in this frame...
    float edgeScene = 0;  // ...and in the scene.
    Seconds calm = 1e9F;  // The least of its nodes'.
    bool held = false;
    bool fresh = false;
  };

  bool cameraIsFixed(const Input& input);
  void restart(const Snapshot& current, Background& background);
  void changeGrid(const Snapshot& current, Background& background);
  void resume(const Snapshot& current, Background& background);
  void relight(const Snapshot& current, const Plane& empty, float rate);
  bool compare(const Snapshot& current, Background& background);
  void forgetWhatMoves(const Input& input, Plane& known);
  void hold(const Input& input, Background& background);
  void dropGhosts(const Input& input, Background& background);
  void learn(const Input& input, Background& background);

  BackgroundParameters parameters_;
  float shake_ = 0;             // Running means of the camera's way between two frames...
  std::array<float, 2> pan_{};  // ...and of its velocity.
  Seconds age_ = 0;             // Since any of the scene was forgotten.
  float tolerance_ = 0;         // The colour distance that noise may cause.
  ColourPlanes scene_;
  // The scene when it last had no object. A visitor's shadow seeps into `scene_`, and would leave
  // a ghost when it lifts.
  ColourPlanes vacant_;
  Plane light_;  // The factor from place to place that both have been given.
  Plane calm_;   // Seconds since the node, or one near it, last changed.
  Plane still_;  // Seconds since the node itself did.
  Plane empty_;
  Plane work_;
  Plane weight_;
  Plane gain_;
  Filters filters_;
  Regions regions_;
  std::vector<Region> tallies_;
};

}  // namespace govos
