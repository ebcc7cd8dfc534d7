#pragma once

#include "appearance/key_frame_chains.h"
#include "govos/extras.h"

namespace govos {

/// The classifier's channels: each ObjectClass, and then scenery.
inline constexpr int kLooks = kObjectClasses + 1;

/// What the classifier says of a node.
struct Looks {
  std::array<float, kLooks> shares{};
  float tokens = 0;  ///< For the node, in the closest view of it. 0 if no key frame has shown it.
};

/// Looks a node of the graph's newest frame up in the key frames that are ready.
Looks looksAt(std::span<const ReadyView> views, int x, int y);

/// The same for a frame that is no longer the newest, at some of its nodes.
class LooksPlane {
 public:
  void take(std::span<const ReadyView> views, Size grid);
  void clear() { samples_.resize({}); }
  [[nodiscard]] Looks looksAt(int x, int y) const {
    return samples_.area() > 0 ? samples_(x / kStride, y / kStride) : Looks();
  }

 private:
  static constexpr int kStride = 4;
  PlaneOf<Looks> samples_;
};

}  // namespace govos
