#pragma once

#include "appearance/framing.h"
#include "frame/observation.h"
#include "govos/settings.h"

namespace govos {

/// What the networks should look at, in nodes of the frame that the graph took last.
struct Attention {
  std::vector<Target> objects;
  Rect motion;     ///< All that moves and is no object.
  Rect strongest;  ///< The largest region of that...
  Rect unseen;     ///< ...and the largest that they have seen too coarsely to judge.
};

struct ScheduleParameters {
  int tokens = 168;        ///< Of a frame's views. The trunk's time grows with them.
  int sparseTokens = 224;  ///< The least where every frame is a key frame, since those come seldom.
  Seconds keyPeriod = 0.33F;   ///< With those tokens, what two cores can afford beside the stream.
  float steady = 2;            ///< With less unrest, tracks stretch that time in proportion...
  float mostStretch = 3;       ///< ...up to so many times.
  Seconds trunkTime = 0.19F;   ///< That a key frame is given, so that a live stream never waits.
  Seconds headPeriod = 0.02F;  ///< Faster streams show the head only some frames.
  int mostHold = 3;  ///< Frames of the lookahead that go to the trunk, and not to the graph.
  int closeUps = 2;  ///< Key frames between two of the whole picture.
  int mostZoom = 3;  ///< Into a key frame, whose features would be a blur beyond this.

  /// Appearance::Full.
  static ScheduleParameters full() {
    return {.tokens = 392, .keyPeriod = 0.08F, .trunkTime = 0.13F, .closeUps = 5};
  }
};

/// Decides which parts of each frame the head sees, and which frames the trunk sees too. That
/// depends on the video alone, and not on the time that the work takes, until the stream is late.
class KeyFrameSchedule {
 public:
  struct Plan {
    std::vector<Framing> views;  ///< None if the networks don't see the frame.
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
  [[nodiscard]] std::vector<Target> targetsOf(const Observation& frame, const Attention& attention,
                                              int hold) const;
  void planKey(const Observation& frame, const Attention& attention, int tokens, Plan& plan);
  [[nodiscard]] Seconds keyPeriodFor(const Attention& attention) const;
  void limitZoom(Size grid, Framing& framing) const;

  ScheduleParameters parameters_;
  int frame_ = 0;  // Counted in its shot, until it no longer matters.
  Seconds sinceKey_ = 0;
  Seconds sinceHead_ = 0;
  int closeUps_ = 0;  // Since the last key frame of the whole picture.
  Rect opening_;      // What a shot's first frames show.
  // The last key frame's views. None after a time in which there was nothing to see.
  std::vector<Framing> keyViews_;
  // Those of them that were not for an object. The head sees them again in so many frames, when
  // their features are ready.
  std::vector<Framing> searched_;
  int untilReady_ = 0;
};

}  // namespace govos
