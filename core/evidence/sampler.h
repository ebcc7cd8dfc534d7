#pragma once

#include "appearance/appearance_stage.h"
#include "evidence/background_model.h"
#include "motion/epipolar.h"

namespace govos {

/// Keeps a sample of what the stages have found in a frame, by which its tracks are later judged.
class EvidenceSampler {
 public:
  struct Input {
    const Observation& frame;
    const MotionStage& motion;
    const Movers& movers;
    const Background& background;
    const Plane& moved;     ///< The seed without the networks.
    const Plane& seed;      ///< The one that the graph gets.
    const Plane& expected;  ///< The previous frame's labels, carried to this one.
    const Plane& outlined;  ///< The head's answer, or `moved` without the networks.
    const Plane* prior;     ///< Null without one.
    const AppearanceStage* appearance;
  };

  /// A shot's first frame has no motion of its own. So the second also fills in its `opening`.
  void sample(const Input& input, FrameEvidence& evidence, FrameEvidence* opening);

 private:
  void fitBackground(const Input& input, FrameEvidence& evidence);
  void sampleMotion(const Input& input, int x, int y, NodeEvidence& node) const;

  EpipolarModel epipolar_;
  std::vector<EpipolarModel::Sample> background_;
  std::vector<float> ways_;
};

}  // namespace govos
