#pragma once

#include <deque>
#include <span>

#include "appearance/key_view.h"
#include "frame/observation.h"

namespace govos {

/// One of the trunk's tokens.
struct Token {
  const KeyView* view = nullptr;  ///< Null where the trunk has seen nothing.
  int index = 0;

  bool operator==(const Token&) const = default;
};

/// A frame of which the trunk sees some views, as it is seen from the graph's newest frame.
struct KeyFrame {
  std::vector<std::unique_ptr<KeyView>> views;
  VectorPlanes offset;  ///< From each node to where its chain was in the key frame.
  Seconds age = 0;
  int delay = 0;       ///< Frames until it is due.
  bool ready = false;  ///< Its results may be read.

  /// The token on which a node's chain was, or -1 if that was outside the view. It must be ready.
  [[nodiscard]] int tokenAt(const KeyView& view, int x, int y) const;
};

/// Whether the trunk's work on these views has ended.
bool allDone(std::span<const std::unique_ptr<KeyView>> views);

/// A view of a key frame that is ready.
struct ReadyView {
  const KeyFrame* key;
  const KeyView* view;
  float recency;  ///< 1 in the newest key frame, and less in older ones.

  /// Its say among others, for one who has no use for anything finer than `nodesPerToken`.
  [[nodiscard]] float weightAt(float nodesPerToken) const {
    const float detail = lesser(nodesPerToken / view->nodesPerToken(), 1);
    return recency * detail * std::sqrt(detail);
  }
};

/// Follows the flow back to the latest key frames, so that what the networks saw in them can be
/// looked up from later frames.
class KeyFrameChains {
 public:
  /// Moves on to the graph's next frame, and lets go of key frames that have served.
  void advance(const Observation& frame, ThreadPool& pool);
  /// That frame is a key frame.
  void add(std::vector<std::unique_ptr<KeyView>> views, int delay, Size grid);
  /// Makes the oldest one that is due ready, and returns it. Null if none is due, or if it is not
  /// done and the stream does not `wait`.
  const KeyFrame* takeDue(bool wait);

  /// Carries `entered` to that frame. It is the time since a node's chain came into the picture,
  /// or 0 once a key frame that is ready has shown it.
  void followEntries(const Observation& frame, Plane& entered);

  /// The oldest comes first, in both.
  [[nodiscard]] const std::deque<KeyFrame>& all() const { return keys_; }
  [[nodiscard]] std::span<const ReadyView> ready() const { return ready_; }
  /// The token that says most of a node.
  [[nodiscard]] Token tokenAt(int x, int y) const;

 private:
  void listReady();

  std::deque<KeyFrame> keys_;
  std::vector<ReadyView> ready_;
  VectorPlanes warped_;
};

}  // namespace govos
