// A seeded random problem that takes a back end through every one of its steps. The tests compare
// all back ends with it, and a GPU has to pass it before it is used.
#pragma once

#include <string>
#include <vector>

#include "graph/backend.h"

namespace govos {

struct Trial {
  Size grid;
  unsigned seed = 1;
  int radius = 2;
  int frames = 4;
};

struct StepResult {
  std::string step;
  Plane values;
};

std::vector<StepResult> runTrial(Backend& backend, const Trial& trial);

/// The least seconds that a frame takes, by `clock`. There must be more frames than the radius + 1.
double timeTrial(Backend& backend, const Trial& trial, double (*clock)());

/// Describes the first value that differs by more than rounding can explain. Empty if none does.
std::string firstDifference(const std::vector<StepResult>& found,
                            const std::vector<StepResult>& expected);

}  // namespace govos
