#pragma once

#include "appearance/key_frame_chains.h"

namespace govos {

/// Of a node that no key frame has shown: more nodes for a token than any grid has.
inline constexpr float kUnseen = 1000;

/// The neck's features for a view of any frame.
struct ViewFeatures {
  std::array<Tensor, 2> planes;  ///< For each token, and for each quarter of one.
  Plane nodesPerToken;           ///< For each quarter: how coarsely it was seen, or kUnseen.
};

/// Looks each cell of the view up in the `sources`, where its chain was, and takes their weighted
/// mean. There is at least one.
void blendFeatures(std::span<const ReadyView> sources, const View& view, ViewFeatures& features);

}  // namespace govos
