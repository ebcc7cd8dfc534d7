#pragma once

#include <span>

#include "frame/frame_evidence.h"
#include "tracks/shape.h"

namespace govos {

/// What one frame shows of one track. It is the confirmer's input, in the order that
/// models/confirmer.py names. Lengths are in nodes of the usual grid.
struct Measurements {
  Seconds interval = 0;
  float area = 0;
  Point centre;
  float fill = 0;      ///< The share of its ellipse that it covers.
  float atBorder = 0;  ///< The share of its box's sides that lie on the picture's.
  float carried = 0;   ///< The share of its nodes whose chains come from it.

  // Of its nodes' NodeEvidence: means, but for the sum of the tokens.
  std::array<float, NodeEvidence::kShares> shares{};
  float tokens = 0;
  float contrast = 0;
  float error = 0;
  Point residual;
  float speed = 0;  ///< The mean length of that.
  float offEpipolar = 0;

  // Of the background around it.
  float movedAround = 0;
  float differsAround = 0;
  float speedAround = 0;
  float leastSlip = 0;  ///< Its way against the side of that which goes most as it does...
  float mostSlip = 0;   ///< ...and least.

  // Of the frame: see FrameEvidence.
  float fixedCamera = 0;
  float cameraSpeed = 0;
  float deformation = 0;
  std::array<float, 2> sceneResidual{};
  std::array<float, 2> sceneOffEpipolar{};

  using Numbers = std::array<float, NodeEvidence::kShares + 26>;
  [[nodiscard]] Numbers numbers() const;
};

/// `members` are one track's, and are not empty. `owners` has each node's track, or 0.
Measurements measure(std::span<const Member> members, const PlaneOf<int>& owners,
                     const FrameEvidence& evidence, Seconds interval);

}  // namespace govos
