#pragma once

#include "appearance/key_frame_chains.h"

namespace govos {

/// Of a node that no key frame has shown: more nodes for a token than any grid has.
inline constexpr float kUnseen = 1000;

struct BlendParameters {
  Seconds memory = 0.2F;     ///< In which a key frame's weight falls to 1/e.
  float detailPower = 1.5F;  ///< The weight grows with this power of its magnification.
};

/// The neck's features for a view of any frame.
struct ViewFeatures {
  std::array<Tensor, 2> planes;  ///< For each token, and for each quarter of one.
  Plane nodesPerToken;           ///< For each quarter: how coarsely it was seen, or kUnseen.
};

/// Looks each cell of the view up in the key frames that are ready, where its chain was, and takes
/// their weighted mean. False if none is ready.
bool blendFeatures(const std::deque<ChainedKeyFrame>& keys, const View& view,
                   const BlendParameters& parameters, ViewFeatures& features);

}  // namespace govos
