// The sections of govos-benchmark. Each prints a table of ratios within its own run.
#pragma once

#include "clips.h"

namespace govos::bench {

void comparePipelines(const Clips& clips);
void compareIdle(const Clips& clips);
void compareBest(const Clips& clips);
void timeStages(const Clips& clips);
void measureKernels(const Clips& clips);
void measureMemory(const Clips& clips);
void compareRecorders(const Clips& clips);
void timeObjects(const Clips& clips);
void playLive(const Clips& clips);

}  // namespace govos::bench
