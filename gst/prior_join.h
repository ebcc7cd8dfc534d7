#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>

#include "refs.h"

namespace govos {

/// A stretch of running time. Either part may be GST_CLOCK_TIME_NONE.
struct TimeSpan {
  GstClockTime start;
  GstClockTime length;
};

/// Hands masks from their streaming thread to the video's, one at a time. A mask goes to the frame
/// nearest its start and to no other, since the object has moved by the next. Thread-safe.
class PriorJoin {
 public:
  using Deadline = std::optional<std::chrono::steady_clock::time_point>;

  /// Waits until there is room for the mask. A null one says that its frame has none.
  GstFlowReturn offer(BufferRef mask, TimeSpan span);
  /// No mask will start before this time.
  void skipTo(GstClockTime time);

  /// Waits until it is known whether the frame has a mask. Without times, they pair up in order.
  GstFlowReturn claim(TimeSpan frame, Deadline deadline, BufferRef& mask);

  struct State {
    bool videoFlushing = false;
    bool videoEnded = false;
    bool masksFlushing = false;
    bool masksEnded = false;
    bool unlinked = true;
    bool seeking = false;  ///< The masks may have jumped, and the video not yet.
    bool adrift = false;   ///< The video jumped, and the masks could not.
  };

  template <typename Change>
  void update(const Change& change) {
    const std::lock_guard lock(mutex_);
    change(state_);
    if (state_.masksFlushing) {
      waiting_.reset();
      nextStart_ = 0;
    }
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;  // Guards all of the below.
  std::condition_variable changed_;
  State state_;
  std::optional<BufferRef> waiting_;
  TimeSpan waitingSpan_{};
  GstClockTime nextStart_ = 0;  // Of the mask after the waiting one, at the earliest.
};

}  // namespace govos
