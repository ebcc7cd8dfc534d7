#pragma once

#include "appearance/key_frame_chains.h"
#include "frame/frame_evidence.h"

namespace govos {

/// What the classifier says of a node.
struct Looks {
  std::array<float, kLooks> shares{};
  float tokens = 0;  ///< For the node, in the closest view of it. 0 if no key frame has shown it.
};

/// Looks a node of the graph's newest frame up in the key frames that are ready.
Looks looksAt(const std::deque<ChainedKeyFrame>& keys, int x, int y);

}  // namespace govos
