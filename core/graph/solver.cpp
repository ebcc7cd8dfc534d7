#include "graph/solver.h"

namespace govos {

int gridSideFor(Preset preset, Effort effort) {
  constexpr int kCoarsest = 64;
  const int side = preset == Preset::Fast ? kCoarsest : preset >= Preset::Quality ? 160 : 120;
  return std::max(side / allowanceOf(effort).gridDivisor, kCoarsest);
}

std::unique_ptr<Solver> makeSolver(const SolverContext& context, Size grid, int priors) {
  return context.settings.method == Method::Spectral ? makeSpectralSolver(context, grid, priors)
                                                     : makeAnchoredSolver(context, grid, priors);
}

}  // namespace govos
