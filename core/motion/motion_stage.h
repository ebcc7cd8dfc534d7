#pragma once

#include "frame/seeds.h"
#include "motion/captions.h"
#include "motion/distinctness.h"
#include "motion/seed.h"
#include "motion/verifier.h"

namespace govos {

/// What the frames so far lead us to expect of the next.
struct Expectation {
  const Plane* previous = nullptr;  ///< The previous frame's labels, as they stand.
  Plane labels;                     ///< Those, carried to this frame.
  Plane allowed;                    ///< 0 where nothing may start an object, and none has come in.
  bool fixedCamera = false;
};

/// What moves independently of the camera.
struct Movers {
  Seeds seeds;
  Motion ahead;    ///< Of the previous frame's nodes.
  Plane verified;  ///< 0..1: something has really moved near the node, of late.
  Plane captions;  ///< 0..1: the node lies in a caption, a logo or a clock.
};

/// From flow to seeds.
class MotionStage {
 public:
  /// Blank areas need no filling if the head completes the seed.
  explicit MotionStage(bool fillsBlanks) : fillsBlanks_(fillsBlanks) {}

  void observe(const Observation& frame, const Expectation& expected, Visibility visibility,
               ThreadPool& pool, Movers& movers);

  /// Of the newest frame's nodes. A shot's first frame has no motion.
  [[nodiscard]] const Motion& behind() const { return current_.behind; }
  [[nodiscard]] const Plane& nearlyVerified() const { return verifier_.nearly(); }
  [[nodiscard]] const Plane& contrast() const { return current_.contrast; }

 private:
  void start(const Snapshot& first, Movers& movers);

  bool fillsBlanks_;
  Cues current_;
  Cues previous_;
  // The second of each is for the current frame.
  std::array<MotionMeter, 2> meters_;
  std::array<Seeder, 2> seeders_;
  Filters filters_;
  Distinctness distinctness_;
  MotionVerifier verifier_;
  CaptionFinder captions_;
  Palette palette_;
};

}  // namespace govos
