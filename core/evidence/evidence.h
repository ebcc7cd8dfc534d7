#pragma once

#include "evidence/outliner.h"
#include "motion/slow_motion.h"

namespace govos {

/// The share of a seed that goes straight to the labels, past the regression.
struct TrustParameters {
  float head = 0.2F;   ///< Where the head has drawn it.
  float scene = 0.2F;  ///< Where a fixed camera's scene is known...
  float poor = 0.6F;   ///< ...and then at night or in snow.
  float grey = 0.35F;  ///< Colour tells less in a grey picture, so this much more passes it by.
};

/// What the stages have found in the newest frame, by which its tracks are judged.
struct StageResults {
  const MotionStage& motion;
  const Movers& movers;
  const Background& background;
  const Plane& seed;                  ///< The one that the graph gets.
  const Plane& expected;              ///< The previous frame's labels, carried to this one.
  const Plane& moved;                 ///< The seed without the networks.
  const Plane& slow;                  ///< The part of that which is slow motion.
  const Plane& outlined;              ///< The head's answer. Empty without the networks.
  const Plane* prior;                 ///< Null without one.
  const AppearanceStage* appearance;  ///< Null without the networks.
};

/// Runs each frame through the stages that lead to its seed.
class Evidence {
 public:
  /// `choice` outlives this. use() comes before the first frame.
  explicit Evidence(Choice& choice) : choice_(choice) {}

  /// Says what the next shots are to be seen with. `appearance` is null without the networks. What
  /// has been learnt of the scene stays.
  void use(AppearanceStage* appearance, int priors);

  /// `labels` are the previous frame's, as they stand, and so are the `owners` of its nodes. Those
  /// may be empty.
  void observe(const Observation& frame, const Plane& labels, const PlaneOf<int>& owners,
               ThreadPool& pool);
  /// Clears the seeds of that frame, and of the one before, where `others` is 1.
  void leaveOut(const Observation& frame, const Plane& others);
  /// Says where the objects of that frame are, and so what the networks should see of later ones.
  void attendTo(std::vector<Target> objects) { outliner_->attendTo(std::move(objects), choice_); }

  [[nodiscard]] StageResults results() const;
  [[nodiscard]] const Seeds& seeds() const { return seeds_; }
  [[nodiscard]] bool hasNetworks() const { return outliner_->knowsThings(); }
  /// The seeds are of a chosen object.
  [[nodiscard]] bool chosen() const { return choice_.active(); }
  /// Empty without the networks.
  [[nodiscard]] const Plane& object() const { return outliner_->answer(); }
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
  void leaveOutZones(const Observation& frame);
  void judge(const Observation& frame, const Plane& labels);

  TrustParameters parameters_;
  AppearanceStage* appearance_ = nullptr;
  Choice& choice_;
  VisibilityMeter visibilityMeter_;
  MotionStage motion_{false};
  SlowMotionStage slowMotion_;
  BackgroundModel backgroundModel_;
  PriorStage priors_{0};
  std::unique_ptr<Outliner> outliner_;

  // What the stages hand on, in their order.
  Expectation expected_;
  Plane expectedBefore_;  // Its labels for the previous frame.
  Plane allowed_;         // 0 where nothing may start an object, and none has come in.
  Plane allowedBefore_;
  float grey_ = 0;  // 0..1.
  Visibility visibility_;
  std::array<Snapshot, 2> cleared_;
  Movers movers_;
  Plane slowSeed_;
  Background background_;
  Seeds moverSeeds_;  // All that is known without the networks.
  Seeds seeds_;
  bool begun_ = false;  // The previous frame was not its shot's first.
  float trust_ = 0;
  float agreement_ = 1;
};

}  // namespace govos
