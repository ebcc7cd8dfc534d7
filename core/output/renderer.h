#pragma once

#include "govos/engine.h"
#include "image/measures.h"
#include "image/placement.h"
#include "image/regions.h"
#include "output/finish.h"
#include "output/matte.h"
#include "output/prior_edges.h"

namespace govos {

/// All that is kept of a frame until its mask is drawn.
struct Outcome {
  Placement placement;
  ColourPlanes colour;
  std::array<Plane, kMaxPriors> priors;
  Verdict verdict;
};

/// From a frame's final labels to its mask.
class Renderer {
 public:
  Renderer(Measure minArea, const Tuning& tuning, ThreadPool& pool)
      : minArea_(minArea), tuning_(tuning), pool_(pool) {}

  Object draw(const Outcome& outcome, const Frame& frame, const MaskView& mask,
              const MaskStyle& style);

 private:
  void dropSpecks(const Placement& placement, float threshold);

  Measure minArea_;
  const Tuning& tuning_;
  ThreadPool& pool_;
  Plane labels_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<int> sizes_;
  Matte matte_;
  PriorEdges priorEdges_;
  Finisher finisher_;
};

}  // namespace govos
