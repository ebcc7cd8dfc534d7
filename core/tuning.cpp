#include "tuning.h"
namespace govos {
FlowTuning flowTuningFor(Preset) {
  return {};
}
Tuning tuningFor(Preset) {
  return {};
}
}  // namespace govos
