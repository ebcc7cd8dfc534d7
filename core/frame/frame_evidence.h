#pragma once

#include <cstdint>

#include "govos/extras.h"
#include "image/plane.h"

namespace govos {

/// The classifier's channels: each ObjectClass, and then scenery.
inline constexpr int kLooks = kObjectClasses + 1;

/// What the stages before the graph have found at one node. Ways are in nodes of the usual grid,
/// since the frame before.
struct NodeEvidence {
  enum Share {
    Moved,      ///< The seed without the networks.
    Verified,   ///< See MotionVerifier.
    Explained,  ///< The flow explains the pixels better than the camera does.
    Chained,    ///< A chain comes from the frame before.
    Blank,
    Caption,
    Known,  ///< The background model has seen it empty...
    Differs,
    Outlined,  ///< By the head.
    Prior,
    Looks,  ///< The first of kLooks, which are all 0 where the trunk has not seen it.
    kShares = Looks + kLooks
  };

  std::array<std::uint8_t, kShares> shares{};  ///< In 255ths, since a whole shot keeps them.
  std::uint8_t contrast = 0;                   ///< Levels.
  std::array<float, 2> residual{};             ///< The flow less the camera's.
  float offEpipolar = 0;                       ///< The part of that which no parallax explains.
  float error = 0;                             ///< Levels by which the flow misses the pixels.
  float tokens = 0;                            ///< Of the trunk, for this node.
};

/// What tracks are judged by, kept until a frame's labels are final.
struct FrameEvidence {
  static constexpr int kStride = 2;
  static Size sizeOn(Size grid) {
    return {(grid.width + 1) / kStride, (grid.height + 1) / kStride};
  }

  PlaneOf<NodeEvidence> samples;  ///< Of every second node each way. Empty if none was gathered.
  bool fixedCamera = false;
  float cameraSpeed = 0;
  float deformation = 0;
  std::array<float, 2> residual{};  ///< The background's median, and its ninth decile.
  std::array<float, 2> offEpipolar{};
};

}  // namespace govos
