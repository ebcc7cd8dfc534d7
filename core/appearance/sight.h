#pragma once

#include "appearance/key_frame.h"
#include "frame/observation.h"
#include "image/filters.h"
#include "image/regions.h"

namespace govos {

/// What the networks say of one frame, node by node.
struct Belief {
  Plane object;  ///< The probability that the node belongs to a thing that has moved...
  Plane thing;   ///< ...or to any thing.
  Plane alike;   ///< How like a chosen object it is. Empty without one.
  Plane sure;    ///< 1 at a key frame, less as its chains break, and 0 where nothing is known.
  // These two are empty without a saliency network.
  /// What that added to `object`, or took from it. Its outline itself would go stale as the object
  /// moves, where the head's doesn't.
  Plane correction;
  Plane fresh;  ///< The weight of that, which wears off with the way that the node has come.

  [[nodiscard]] float corrected(int node) const {
    return clampUnit(object[node] + correction[node]);
  }
};

/// Shows some frames to the networks, and carries what they say along the flow to the others.
///
/// It meets each frame twice: offer() when the picture arrives, and advance() when the graph takes
/// it, some frames later. The trunk has that long. When its result is used depends only on the
/// number of frames, and never on the time, so masks are the same under any load, until the stream
/// is hurried.
class Sight {
 public:
  /// The graph takes each frame `hold` frames after it has arrived, or sooner.
  Sight(const Networks& networks, int hold, const Tuning& tuning, ThreadPool& pool);

  /// Starts a key frame if one is due. `linked` is false for a shot's first frame, and all earlier
  /// frames have then been taken.
  /// A picked frame is always one, and its result is not delayed.
  void offer(const Picture& picture, Size grid, bool linked, const Pick* pick);

  /// Carries the belief to the graph's next frame.
  void advance(const Observation& observation);
  /// Then says what has moved in that frame. True if a key frame has changed the belief.
  bool hint(const Plane& moved, const Observation& observation);

  /// After the picked frame's hint: says where the chosen object is in it.
  void keep(const Plane& object);

  /// Says which nodes the next key frames should show. There are none while this is empty.
  void attendTo(Rect nodes) { attention_ = nodes; }
  /// While this is set, there are fewer key frames. Once it has been, the stream is known to be
  /// live, and no longer waits for the saliency network.
  void setHurried(bool hurried) {
    hurried_ = hurried;
    impatient_ = impatient_ || hurried;
  }

  /// Frames from one key frame to the next.
  [[nodiscard]] int period() const;

  /// The current frame's object, with the saliency network's correction.
  [[nodiscard]] const Plane& object() const { return salient_ ? corrected_ : current_.object; }
  [[nodiscard]] const Belief& current() const { return current_; }
  [[nodiscard]] const Belief& previous() const { return previous_; }

  [[nodiscard]] std::uint64_t keyFrames() const { return keyFrames_; }
  [[nodiscard]] double seconds() const { return key_.seconds(); }

 private:
  [[nodiscard]] Rect nextView(Size grid);
  [[nodiscard]] bool needsOutline(int frame) const;
  [[nodiscard]] bool affordsOutline() const;
  void readKey(Size grid);
  void readOutline();
  void correct();
  void paste(const Plane& part, Plane& whole) const;
  void forget(Size grid, Belief& belief) const;
  void carry(const Belief& from, const VectorPlanes& flow, const Plane& open, Belief& to);
  void blendIn(const Belief& fresh, Belief& belief);

  const Tuning& tuning_;
  ThreadPool& pool_;
  KeyFrame key_;
  Keepsake keepsake_;
  int delay_;  // Frames from the graph's taking a key frame to the use of its result.

  // Frames are numbered from the start of their shot.
  int offered_ = 0;
  int taken_ = 0;
  int lastKey_ = 0;
  bool pending_ = false;
  bool urgent_ = false;
  bool salient_;  // There is a saliency network.
  int lastOutline_ = 0;
  float staleness_ = 0;  // 0..1: the share of the object that its last outline no longer covers.
  int closeUps_ = 0;     // Since the last view of the whole picture.
  Rect attention_;
  bool hurried_ = false;
  bool impatient_ = false;
  std::uint64_t keyFrames_ = 0;

  Belief current_;
  Belief previous_;
  Belief fresh_;
  Belief carried_;
  VectorPlanes way_;  // From each node to its place in a key frame whose result is delayed...
  Plane wayOpen_;     // ...and whether its chain holds that far.
  Plane corrected_;
  Plane work_;
  Filters filters_;
  Regions regions_;
  std::vector<std::array<float, 2>> overlaps_;
};

}  // namespace govos
