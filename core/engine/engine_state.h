#pragma once

#include <functional>
#include <optional>

#include "base/background_job.h"
#include "engine/idle_gate.h"
#include "engine/intake.h"
#include "engine/limits.h"
#include "engine/object_options.h"
#include "engine/prompt_queue.h"
#include "engine/timeline.h"
#include "govos/engine.h"
#include "graph/solver.h"
#include "output/renderer.h"
#include "sam/sam_stage.h"
#include "tracks/ownership.h"
#include "tracks/tracking_stage.h"

namespace govos {

/// Takes each frame along the timeline. engine.h describes the public methods.
class Engine::State {
 public:
  State(const Settings& settings, const ExtraSettings& extras, std::unique_ptr<Backend> device);

  bool reconfigure(const Settings& settings, const ExtraSettings& extras);
  void describeStream(Rect visible, double framesPerSecond);
  void push(const Frame& frame);
  void select(Selection selection);
  void addPrompt(Selection selection);
  void expectPrompts(bool expected) { expecting_ = expected; }
  void watchProgress(ProgressWatcher watcher) { progressWatcher_ = std::move(watcher); }
  [[nodiscard]] bool ready() const { return timeline_.ready(); }
  Object pull(const Frame& frame, const MaskView& mask, const MaskStyle& style,
              const MaskView& labels);
  void drain();
  void reset();
  void setLate(bool late) { late_ = late; }

  [[nodiscard]] const char* backendName() const { return backend_->name(); }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] StageTimes times() const;

  /// For tools. It is called with each frame that is about to come into the graph.
  using TrackWatcher = std::function<void(const FrameRecord&, const TrackList&)>;
  void watchTracks(TrackWatcher watcher) { trackWatcher_ = std::move(watcher); }

 private:
  /// Makes what depends on the threads, the networks, the preset and the lookahead.
  void startWorkers();
  AppearanceStage* appearance() { return appearance_ ? &*appearance_ : nullptr; }
  [[nodiscard]] int lookahead() const;
  [[nodiscard]] int holdFor(Seconds interval) const;
  void prepareSolver(const Frame& frame);
  void startSolver();
  /// Makes the picture that has been read a frame of the timeline.
  void admit(const Frame& frame, bool follows, bool resting);
  /// Puts the objects that are chosen already into a pick that adds to them.
  void keepChoice(bool joined, Pick& pick);
  void record(const Observation& observation, bool joined, FrameRecord& record);
  void track(const Observation& observation, FrameRecord& record);
  /// Tracks the frame that has been taken, and adds it to the graph.
  void process();
  /// Takes the oldest held frame for that, if `hold` frames have come after it.
  bool take(int hold);
  bool release(int hold);
  void workAhead();
  void publishCosts();
  /// Makes room for another frame of a whole shot. Throws Error if there is none.
  void makeRoom(const Frame& frame);
  void settle(bool early = false);
  void settleAll();
  void finish(Records records, float threshold);

  Settings settings_;
  ExtraSettings extras_;
  Networks networks_;
  ObjectOptions options_;
  StageTimes times_;
  StageTimes publishedTimes_;
  Report::State reportState_;
  Report report_{reportState_};
  bool onDevice_;
  std::optional<ThreadPool> pool_;
  std::optional<ThreadPool> drawingPool_;
  std::unique_ptr<Backend> backend_;
  std::optional<AppearanceStage> appearance_;
  Choice choice_;
  std::optional<Intake> intake_;
  std::optional<Evidence> evidence_;
  std::unique_ptr<Solver> solver_;
  TrackingStage tracking_;
  TrackWatcher trackWatcher_;
  Ownership ownership_;
  std::unique_ptr<SamStage> sam_;
  ProgressWatcher progressWatcher_;
  Listing listing_;
  std::optional<Renderer> renderer_;
  Size grid_;
  int priorCount_ = 0;
  Timeline timeline_;
  IdleGate idleGate_;
  ShotCounter shot_;

  Rect visible_;
  Seconds interval_ = kUsualInterval;  // From one pushed frame to the next.
  std::int64_t pushed_ = 0;
  int framesSince_ = 0;    // Since the last one that was no repeat...
  Seconds timeSince_ = 0;  // ...and the time since then.
  PromptQueue prompts_;
  bool expecting_ = false;
  bool waitsForPrompts_ = false;  // That, as it was at the last pick.
  bool late_ = false;
  EffortControl effortControl_;
  Effort effort_ = Effort::Full;

  FrameRecord* taken_ = nullptr;
  const Observation* observation_ = nullptr;
  // Processes that frame between two pushes. Meanwhile, pull() and the getters keep to the settled
  // frames, and all else finishes it first. It comes last, so that it ends first.
  std::optional<BackgroundJob> ahead_;
};

}  // namespace govos
