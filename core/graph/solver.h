#pragma once

#include "evidence/choice.h"
#include "frame/observation.h"
#include "frame/verdict.h"
#include "graph/window.h"

namespace govos {

/// What a solver works with. All of it outlives the solver.
struct SolverContext {
  const Settings& settings;
  const Tuning& tuning;
  Backend& backend;
  ThreadPool& pool;
  StageTimes& times;
  Sight* sight;  ///< Null without learned appearance.
  Choice& choice;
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
  virtual void settle(Verdict& verdict) = 0;
  /// The memory that an unsettled frame takes.
  [[nodiscard]] virtual std::size_t frameBytes() const = 0;
};

std::unique_ptr<Solver> makeAnchoredSolver(const SolverContext& context, Size grid, int priors);
std::unique_ptr<Solver> makeSpectralSolver(const SolverContext& context, Size grid, int priors);

}  // namespace govos
