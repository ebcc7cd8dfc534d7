#pragma once

#include "graph/window.h"

namespace govos {

/// A frame at the working size, as the methods take it.
struct Observation {
  const Snapshot* current = nullptr;
  const Snapshot* previous = nullptr;  ///< Null, like `pair`, for a shot's first frame.
  const Pair* pair = nullptr;
  /// 0..1 for each node. An entry is null where that prior has no mask for this frame.
  std::span<const Plane* const> priors;
};

/// How far a prior's mask for one frame can be relied on.
struct PriorWeight {
  float soundness = 0;   ///< 0..1: this mask fits its neighbours.
  float steadiness = 0;  ///< 0..1: the stream's masks keep to the flow.
};
using PriorWeights = std::array<PriorWeight, kMaxPriors>;

/// A prior's weight among several.
inline float sayOf(float steadiness) {
  return 1 + 9 * steadiness;
}

/// What the output stage draws a frame's mask from.
struct Verdict {
  Plane labels;
  bool relative = false;  ///< Whether the labels need stretching to 0..1.
  PriorWeights priors{};
};

/// What a solver works with. All of it outlives the solver.
struct SolverContext {
  const Settings& settings;
  const Tuning& tuning;
  Backend& backend;
  ThreadPool& pool;
  StageTimes& times;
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
