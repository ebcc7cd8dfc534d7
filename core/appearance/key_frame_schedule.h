#pragma once

#include "frame/observation.h"
#include "govos/settings.h"

namespace govos {

/// What the networks should look at, in nodes of the frame that the graph took last.
struct Attention {
  Rect object;
  std::array<float, 2> velocity{};  ///< The object's, in nodes a frame.
  Rect motion;                      ///< All that moves and is not the object.
  Rect strongest;                   ///< The largest region of that.

  /// Sets the velocity to the mean of what `labels` cover.
  void follow(const Plane& labels, const Link& backward);
};

struct ScheduleParameters {
  int tokens = 168;        ///< Of a view. The trunk's time grows with them.
  int sparseTokens = 224;  ///< The least where every frame is a key frame, since those come seldom.
  Seconds keyPeriod = 0.33F;   ///< With those tokens, what two cores can afford beside the stream.
  Seconds trunkTime = 0.19F;   ///< That a key frame is given, so that a live stream never waits.
  Seconds headPeriod = 0.02F;  ///< Faster streams show the head only some frames.
  Seconds latePeriod = 1.25F;  ///< From one key frame to the next while the stream is late.
  int mostHold = 3;         ///< Frames of the lookahead that go to the trunk, and not to the graph.
  int closeUps = 2;         ///< Key frames between two of the whole picture.
  float margin = 0.3F;      ///< Around a close-up's object, as a share of its size.
  float leastView = 24.0F;  ///< Nodes. A smaller view shows too little around a thing.

  int mostZoom = 3;  ///< Into a key frame, whose features would be a blur beyond this.

  /// Appearance::Full.
  static ScheduleParameters full() {
    return {.tokens = 392, .keyPeriod = 0.08F, .trunkTime = 0.13F, .closeUps = 5};
  }
};

/// Decides which part of each frame the head sees, and which frames the trunk sees too. That
/// depends on the video alone, and not on the time that the work takes, until the stream is late.
class KeyFrameSchedule {
 public:
  struct Plan {
    Rect view;  ///< Empty if the networks don't see the frame.
    int tokens = 0;
    bool key = false;
    int delay = 0;  ///< A key frame's features are first used so many frames after it.
  };

  explicit KeyFrameSchedule(const ScheduleParameters& parameters) : parameters_(parameters) {}

  /// For how many frames of the lookahead a frame should be held before the graph takes it.
  /// An interval of 0 gives the most.
  [[nodiscard]] int holdFor(int lookahead, Seconds interval) const;

  /// Plans the frame that has arrived, and will be held for `hold` frames. With `busy`, it may only
  /// be a key frame if it has to be.
  Plan plan(const Observation& frame, const Attention& attention, int hold, bool busy);

 private:
  [[nodiscard]] int leadFor(Seconds interval) const;
  [[nodiscard]] Rect closeUpOf(Rect focus, Size least, Size grid) const;
  [[nodiscard]] Rect focusOf(const Observation& frame, const Attention& attention, int hold) const;

  ScheduleParameters parameters_;
  int frame_ = 0;  // Counted in its shot, until it no longer matters.
  Seconds sinceKey_ = 0;
  Seconds sinceHead_ = 0;
  int closeUps_ = 0;    // Since the last key frame of the whole picture.
  int untilWhole_ = 0;  // Frames until that one's features are first used.
  Rect opening_;        // What a shot's first frames show.
  Size lastKeyView_;    // Empty after a time in which there was nothing to see.
};

}  // namespace govos
