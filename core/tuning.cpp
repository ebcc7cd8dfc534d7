#include "tuning.h"

namespace govos {

FlowTuning flowTuningFor(Preset preset) {
  switch (preset) {
    case Preset::Fast:
      return {.fieldSide = 64, .searchScale = 1, .finestStep = 4};
    case Preset::Quality:
      return {.fieldSide = 160, .finestStep = 4};
    default:
      return {};
  }
}

Tuning tuningFor(Preset preset) {
  switch (preset) {
    case Preset::Fast:
      return {.gridSide = 64,
              .steadyRadius = 2,
              .fineCells = {1, 12, 7, 0.4F},
              .localCells = {2, 24, 12, 0.75F},
              .edgeRadius = 1};
    case Preset::Quality:
      return {.gridSide = 160,
              .errorRadius = 2,
              .steadyRadius = 5,
              .keyPeriod = 2,
              .viewPixels = 384 * 320,
              .closeUps = 5,
              .viewMargin = 0.3F,
              .globalCells = {2, 0, 16, 0.25F}};
    default:
      return {};
  }
}

}  // namespace govos
