#pragma once

#include "appearance/head.h"
#include "appearance/key_frame_schedule.h"
#include "appearance/looks.h"
#include "image/rects.h"

namespace govos {

/// What the networks say of one frame, node by node.
struct ObjectMap {
  Plane object;         ///< The head's probability.
  Plane nodesPerToken;  ///< How coarsely it saw the node, or kUnseen.
  Plane userMap;        ///< The probability by the user's model. Empty while there is none.
  Plane entered;  ///< Above 0 where the node is new in the picture, and the trunk has not seen it.
  Plane vehicle;  ///< 1 on the parts of the object that look like one.
  Plane known;    ///< 1 on those that surely are a person, an animal or a vehicle.

  [[nodiscard]] float seen(int node) const { return nodesPerToken[node] < kUnseen ? 1 : 0; }
};

/// Shows each frame to the networks.
///
/// It meets a frame twice: prepare() when its picture arrives, and advance() when the graph takes
/// it, up to three frames later. The trunk has that time, and some more, for a key frame. The head
/// then sees every frame, with the features of the latest key frames.
class AppearanceStage {
 public:
  AppearanceStage(const Networks& networks, const Settings& settings, ThreadPool& pool);

  [[nodiscard]] const KeyFrameSchedule& schedule() const { return schedule_; }
  /// Says what the frames that arrive from now on should show.
  void attendTo(const Attention& attention) { attention_ = attention; }

  void attendAlsoTo(Rect motion) {
    attention_.motion = unionOf(attention_.motion, motion);
    if (attention_.strongest.empty()) attention_.strongest = motion;
  }

  /// Reads the views of a frame that will be held for `hold` frames, and starts the trunk if it is
  /// a key frame. Before a shot's first frame, all earlier ones have been taken or given up.
  void prepare(const Picture& picture, const Observation& frame, int hold);

  /// Carries `map` to the graph's next frame. One that was not held is prepared first.
  void advance(const Observation& frame, ObjectMap& map);
  /// Asks the head about that frame, and puts its answer into `map` as far as it has seen the
  /// frame. False if it sees none of it.
  bool ask(const Hints& hints, ObjectMap& map);

  /// Sets `map.vehicle` and `map.known`.
  void classify(ObjectMap& map) const;

  /// Of a node of that frame.
  [[nodiscard]] Looks looksAt(int x, int y) const { return govos::looksAt(chains_.ready(), x, y); }
  [[nodiscard]] const KeyFrameChains& chains() const { return chains_; }
  /// The key frame that has become ready with this frame, or null.
  [[nodiscard]] const KeyFrame* newKeyFrame() const { return newKey_; }
  [[nodiscard]] std::uint64_t keyFrames() const { return keyFrames_; }
  /// Spent in the networks, on any thread.
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  /// A frame between prepare() and advance().
  struct Prepared {
    std::vector<View> views;
    std::vector<std::unique_ptr<KeyView>> keyViews;
    int delay = 0;
  };

  [[nodiscard]] bool waits() const { return !hasBeenLate_ || !queue_.hasThreads(); }
  [[nodiscard]] bool busy() const;
  void startUserModel(const Picture& picture, Size grid, KeyView& key);
  void takeKeyFrames(const Observation& frame);
  void takeAnswer(const View& view, const ViewFeatures& features, ObjectMap& map);
  void carry(const Observation& frame, ObjectMap& map);

  Networks networks_;
  ThreadPool& pool_;
  TaskQueue queue_;
  KeyFrameSchedule schedule_;
  Attention attention_;
  ViewReader reader_;
  std::deque<Prepared> prepared_;
  KeyView::UserRuns userRuns_;
  bool hasBeenLate_ =
      false;                // The stream is known to be live, and no longer waits for a key frame.
  double userSeconds_ = 0;  // What the user's model took last.

  KeyFrameChains chains_;
  const KeyFrame* newKey_ = nullptr;
  std::vector<View> views_;
  std::vector<ViewFeatures> features_;  // Of each of those.
  Head head_;
  Resampler resampler_;
  Plane warped_;
  Plane answer_;
  std::uint64_t keyFrames_ = 0;
  double seconds_ = 0;
};

}  // namespace govos
