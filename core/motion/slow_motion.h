#pragma once

#include "base/lender.h"
#include "govos/flow.h"
#include "motion/motion_stage.h"

namespace govos {

struct SlowMotionParameters {
  int step = 5;             ///< Frames that share the cost of one comparison.
  float leastWay = 0.3F;    ///< Nodes that a mover must have gone, since flow is no more exact...
  float parallax = 0.3F;    ///< ...plus this share of the camera's way.
  float longestWay = 1.2F;  ///< Nodes. After this, a newer frame is compared with.
  Seconds longestWait = 2;  ///< So it is after this time.
  float fastest = 0.25F;    ///< Nodes a frame. MotionStage sees what is faster, camera or object.
};

/// Finds what moves too little from one frame to the next for flow to tell, as things do when they
/// are slow or far, or at a high frame rate. It now and then compares the frame with an older one.
class SlowMotionStage {
 public:
  /// `seed` is 0..1 for each node. Between comparisons it is carried along the flow.
  void observe(const Observation& frame, const Expectation& expected, const Movers& movers,
               Visibility visibility, ThreadPool& pool, Plane& seed);

 private:
  struct Reference {
    Snapshot picture;
    Plane disturbed;  // 0..1: faster motion has passed since, so the picture misleads there.
    int frames = 0;   // Since it.
    Seconds age = 0;

    void take(const Snapshot& now);
  };

  /// The motion between two pictures.
  struct Comparison {
    FlowEstimator estimator{Preset::Balanced, 1};
    std::array<std::vector<float>, 2> fields;
    PairReader reader;
    Pair pair;
    MotionMeter meter;
    MotionVerifier verifier;
    Motion motion;
    Plane contrast;
    Plane verified;
    Filters filters;

    void make(const Snapshot& then, const Snapshot& now, const Expectation& expected,
              Visibility visibility, ThreadPool& pool);
  };

  void restart(const Snapshot& picture);
  /// Returns how far the camera or the movers have gone.
  float findSeed(const Comparison& comparison, const Plane& allowed, Plane& seed);

  SlowMotionParameters parameters_;
  // The older is compared with. The newer takes its place in time, so that the gap is never short.
  Reference older_;
  Reference newer_;
  float cameraWay_ = 0;  // Since the last comparison.
  Lender<Comparison> comparisons_;
  VectorPlanes heading_;  // The residual at the last comparison, where it counted.
  Plane carried_;
};

}  // namespace govos
