#include "prior_join.h"

#include <algorithm>

namespace govos {

GstFlowReturn PriorJoin::offer(BufferRef mask, TimeSpan span) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !waiting_ || state_.masksFlushing || state_.videoEnded; });
  if (state_.masksFlushing) return GST_FLOW_FLUSHING;
  if (state_.videoEnded) return GST_FLOW_EOS;
  waiting_ = std::move(mask);
  waitingSpan_ = span;
  if (GST_CLOCK_TIME_IS_VALID(span.start)) {
    nextStart_ = span.start + (GST_CLOCK_TIME_IS_VALID(span.length) ? span.length : 0);
  }
  changed_.notify_all();
  return GST_FLOW_OK;
}

void PriorJoin::skipTo(GstClockTime time) {
  const std::lock_guard lock(mutex_);
  nextStart_ = std::max(nextStart_, time);
  changed_.notify_all();
}

GstFlowReturn PriorJoin::claim(TimeSpan frame, Deadline deadline, BufferRef& mask) {
  const bool timed = GST_CLOCK_TIME_IS_VALID(frame.start);
  const auto after = [&](GstClockTime time) { return GST_CLOCK_DIFF(frame.start, time); };
  auto nearest = static_cast<GstClockTimeDiff>(frame.length / 2);  // A mask must beat this.

  std::unique_lock lock(mutex_);
  for (;;) {
    if (state_.videoFlushing) return GST_FLOW_FLUSHING;
    if (state_.seeking || state_.adrift) return GST_FLOW_OK;
    if (waiting_) {
      const bool inOrder = !timed || !GST_CLOCK_TIME_IS_VALID(waitingSpan_.start);
      const GstClockTimeDiff offset = inOrder ? 0 : after(waitingSpan_.start);
      if (offset > 0 && offset >= nearest) return GST_FLOW_OK;
      BufferRef taken = std::move(*waiting_);
      waiting_.reset();
      changed_.notify_all();
      if (std::abs(offset) <= nearest) {
        mask = std::move(taken);
        nearest = std::abs(offset);
      }
      if (offset >= 0) return GST_FLOW_OK;
    }
    if (state_.masksEnded || state_.unlinked || (timed && after(nextStart_) >= nearest)) {
      return GST_FLOW_OK;
    }
    if (!deadline) {
      changed_.wait(lock);
    } else if (changed_.wait_until(lock, *deadline) == std::cv_status::timeout && !waiting_) {
      return GST_FLOW_OK;
    }
  }
}

}  // namespace govos
