#pragma once

#include <deque>

#include "govos/flow.h"
#include "image/bars.h"
#include "keywords.h"
#include "tracks/line_counter.h"

namespace govos {

/// What govosflow and govos do together, without GStreamer. Not thread-safe.
class Stream {
 public:
  explicit Stream(const Keywords& keywords);

  [[nodiscard]] const Report& report() const { return engine_.report(); }

  /// `seconds` is the picture's time, and `interval` that since the one before.
  void push(Picture picture, double seconds, double interval);
  [[nodiscard]] bool ready() const { return !areas_.empty() && engine_.ready(); }
  /// `picture` is the one that was pushed for it. The two others have its size.
  Object pull(Picture picture, MaskView mask, MaskView labels,
              std::vector<LineCounter::Crossing>& crossings);
  /// Makes all ready. The next picture does not follow the last.
  void drain();
  /// After an Error.
  void reset();
  /// Whether a prompt has not met its frame yet.
  [[nodiscard]] bool waiting() const { return schedule_.waiting(); }

 private:
  MaskStyle style_;
  bool identities_;
  PromptSchedule schedule_;
  LineCounter counter_;
  BarFinder bars_;
  FlowEstimator estimator_;
  std::array<std::vector<float>, 2> fields_;
  Engine engine_;
  Rect lastArea_;
  std::deque<Rect> areas_;  // Inside the bars, for each picture that waits.
};

}  // namespace govos
