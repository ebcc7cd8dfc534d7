#include "tuning.h"

namespace govos {

FlowTuning flowTuningFor(Preset preset) {
  switch (preset) {
    case Preset::Fast:
      return {.fieldSide = 80, .searchScale = 1, .finestStep = 4};
    case Preset::Quality:
      return {.fieldSide = 160, .finestStep = 4};
    default:
      return {};
  }
}

Tuning tuningFor(Preset preset) {
  switch (preset) {
    case Preset::Fast:
      return {.gridSide = 80};
    case Preset::Quality:
      return {.gridSide = 160, .errorRadius = 3, .steadyRadius = 5};
    default:
      return {};
  }
}

}  // namespace govos
