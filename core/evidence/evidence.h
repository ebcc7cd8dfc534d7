#pragma once

#include "choice/choice.h"
#include "evidence/faint_motion.h"
#include "evidence/fusion.h"
#include "evidence/motion_memory.h"
#include "evidence/priors.h"
#include "evidence/sampler.h"
#include "evidence/zones.h"
#include "motion/slow_motion.h"

namespace govos {

/// The share of a seed that goes straight to the labels, past the regression.
struct TrustParameters {
  float head = 0.2F;   ///< Where the head has drawn it.
  float scene = 0.2F;  ///< Where a fixed camera's scene is known...
  float poor = 0.6F;   ///< ...and then at night or in snow.
  float grey = 0.35F;  ///< Colour tells less in a grey picture, so this much more passes it by.
};

/// Runs each frame through the stages that lead to its seed.
class Evidence {
 public:
  /// `appearance` is null without the networks. It outlives this, and so does `choice`.
  Evidence(int priors, AppearanceStage* appearance, Choice& choice)
      : appearance_(appearance), choice_(choice), motion_(appearance == nullptr), priors_(priors) {}

  /// `labels` are the previous frame's, as they stand.
  void observe(const Observation& frame, const Plane& labels, ThreadPool& pool);
  /// After that: see EvidenceSampler.
  void sample(const Observation& frame, FrameEvidence& evidence, FrameEvidence* opening);

  [[nodiscard]] const Seeds& seeds() const { return seeds_; }
  [[nodiscard]] bool hasNetworks() const { return appearance_ != nullptr; }
  /// The seeds are of a chosen object.
  [[nodiscard]] bool chosen() const { return choice_.active(); }
  /// Empty without the networks.
  [[nodiscard]] const Plane& object() const { return map_.object; }
  [[nodiscard]] const PriorStage& priors() const { return priors_; }
  /// The share of these seeds that should go straight to the labels.
  [[nodiscard]] float trust() const { return trust_; }
  /// 0..1: how well the cues bear out the previous frame's labels.
  [[nodiscard]] float agreement() const { return agreement_; }

  /// What each stage has made of the frame, in their order. Those of stages that have not run are
  /// empty.
  [[nodiscard]] std::vector<std::pair<const char*, const Plane*>> planes() const;

 private:
  void expect(const Observation& frame, const Plane& labels);
  void findMovers(const Observation& frame, ThreadPool& pool);
  void findHint(const Observation& frame);
  void findThings(const Observation& frame);
  void leaveOutZones(const Observation& frame);
  void judge(const Observation& frame, const Plane& labels);

  TrustParameters parameters_;
  AppearanceStage* appearance_;
  Choice& choice_;
  VisibilityMeter visibilityMeter_;
  MotionStage motion_;
  SlowMotionStage slowMotion_;
  BackgroundModel backgroundModel_;
  FaintMotion faintMotion_;
  MotionMemory memory_;
  Fusion fusion_;
  PriorStage priors_;
  ZoneFilter zones_;
  EvidenceSampler sampler_;

  // What the stages hand on, in their order.
  Expectation expected_;
  Plane expectedBefore_;  // Its labels for the previous frame.
  Plane allowed_;         // 0 where nothing may start an object, and none has come in.
  Plane allowedBefore_;
  Visibility visibility_;
  std::array<Snapshot, 2> cleared_;
  Movers movers_;
  Plane slowSeed_;
  Background background_;
  Seeds moverSeeds_;  // All that is known without the networks.
  Rect faint_;
  Plane hint_;
  ObjectMap map_;
  ObjectMap priorMap_;
  Plane seenBefore_;
  Seeds things_;
  Seeds seeds_;
  Plane work_;
  bool begun_ = false;  // The previous frame was not its shot's first.
  float trust_ = 0;
  float agreement_ = 1;
};

}  // namespace govos
