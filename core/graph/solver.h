#pragma once

#include "evidence/evidence.h"
#include "frame/frame_labels.h"
#include "frame/observation.h"
#include "graph/window.h"

namespace govos {

/// What a solver works with. All that it refers to outlives the solver.
struct SolverContext {
  Settings settings;
  Backend& backend;
  ThreadPool& pool;
  StageTimes& times;
  /// Has seen each frame before the solver takes it. Null if the method asks for none.
  const Evidence* evidence;
};

/// A method's schedule: which frame is propagated and regressed when.
class Solver {
 public:
  virtual ~Solver() = default;

  /// Takes the next frame. Before a shot's first, all earlier frames have been settled.
  virtual void add(const Observation& observation) = 0;
  /// Says that no more frames will come in this shot.
  virtual void endShot() = 0;
  /// Gives the final labels of the oldest frame that has none yet.
  virtual void settle(FrameLabels& result) = 0;
  /// The memory that an unsettled frame takes.
  [[nodiscard]] virtual std::size_t frameBytes() const = 0;
  /// The newest frame's labels as they stand, from which the next frame's evidence starts.
  [[nodiscard]] virtual const Plane& draft() const = 0;
};

/// The short side of the graph's grid, in nodes.
int gridSideFor(Preset preset, Effort effort);

/// That of the method which the settings name.
std::unique_ptr<Solver> makeSolver(const SolverContext& context, Size grid, int priors);
std::unique_ptr<Solver> makeAnchoredSolver(const SolverContext& context, Size grid, int priors);
std::unique_ptr<Solver> makeSpectralSolver(const SolverContext& context, Size grid, int priors);

}  // namespace govos
