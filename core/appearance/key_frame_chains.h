#pragma once

#include <deque>

#include "appearance/key_frame.h"
#include "frame/observation.h"

namespace govos {

/// A key frame, as it is seen from the graph's newest frame.
struct ChainedKeyFrame {
  std::unique_ptr<KeyFrame> frame;
  VectorPlanes offset;  ///< From each node to where its chain was in the key frame.
  Seconds age = 0;
  int delay = 0;       ///< Frames until it is due.
  bool ready = false;  ///< Its result may be read.

  /// The token on which a node's chain was, or -1 if that was outside the view. It must be ready.
  [[nodiscard]] int tokenAt(int x, int y) const;
};

/// Follows the flow back to the latest key frames, so that what the networks saw in them can be
/// looked up from later frames.
class KeyFrameChains {
 public:
  /// Moves on to the graph's next frame, and lets go of key frames that have served.
  void advance(const Observation& frame, ThreadPool& pool);
  /// That frame is a key frame.
  void add(std::unique_ptr<KeyFrame> key, int delay, Size grid);
  /// Makes the oldest one that is due ready, and returns it. Null if none is due, or if it is not
  /// done and the stream does not `wait`.
  const ChainedKeyFrame* takeDue(bool wait);

  /// Carries `entered` to that frame. It is the time since a node's chain came into the picture,
  /// or 0 once a key frame that is ready has shown it.
  void followEntries(const Observation& frame, Plane& entered);

  /// The oldest comes first.
  [[nodiscard]] const std::deque<ChainedKeyFrame>& all() const { return keys_; }

 private:
  std::deque<ChainedKeyFrame> keys_;
  VectorPlanes warped_;
};

}  // namespace govos
