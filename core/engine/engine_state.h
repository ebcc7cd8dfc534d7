#pragma once

#include <optional>

#include "engine/intake.h"
#include "engine/limits.h"
#include "engine/timeline.h"
#include "govos/engine.h"
#include "graph/solver.h"
#include "image/zones.h"
#include "output/renderer.h"

namespace govos {

/// Takes each frame along the timeline. engine.h describes the public methods.
class Engine::State {
 public:
  State(const Settings& settings, const ExtraSettings& extras, std::unique_ptr<Backend> device);

  void describeStream(Rect visible, double framesPerSecond);
  void push(const Frame& frame);
  void select(Selection selection);
  [[nodiscard]] bool ready() const { return timeline_.ready(); }
  Object pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
              const MaskView& labels);
  void drain();
  void reset();
  void setLate(bool late) { late_ = late; }

  [[nodiscard]] const char* backendName() const { return backend_->name(); }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] StageTimes times() const { return times_; }

 private:
  [[nodiscard]] int holdFor(Seconds interval) const;
  void prepareSolver(const Frame& frame);
  /// Makes the picture that has been read a frame of the timeline.
  void admit(const Frame& frame, bool follows);
  void record(const Observation& observation, bool joined, FrameRecord& record);
  bool release(int hold);
  void settleAll();

  Settings settings_;
  StageTimes times_;
  Report::State reportState_;
  Report report_{reportState_};
  ThreadPool pool_;
  std::unique_ptr<Backend> backend_;
  Zones zones_;
  Renderer renderer_;
  std::optional<AppearanceStage> appearance_;
  Choice choice_;
  Intake intake_;
  std::unique_ptr<Solver> solver_;
  Size grid_;
  int priorCount_ = 0;
  Timeline timeline_;
  ShotCounter shot_;

  Rect visible_;
  Seconds interval_ = kUsualInterval;  // From one pushed frame to the next.
  int framesSince_ = 0;                // Since the last one that was no repeat...
  Seconds timeSince_ = 0;              // ...and the time since then.
  Selection selection_;
  bool choosing_ = false;  // That is for the next frame.
  bool chosen_ = false;
  bool late_ = false;
  EffortControl effortControl_;
  Effort effort_ = Effort::Full;
};

}  // namespace govos
