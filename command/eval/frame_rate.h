#pragma once

#include <deque>
#include <mutex>

#include "pipeline/pipeline.h"

namespace govos {

/// The transforms such as "5fps". A lower rate leaves frames out, and a higher one gives the same
/// frames closer times. Any other transform passes every frame as it is.
class RateChange {
 public:
  explicit RateChange(const std::string& transform);

  /// This must outlive the pipeline's run.
  GstElement* append(Pipeline& pipeline, GstElement* video);
  /// The number in the clip of the next frame that has been passed on. From any thread.
  int takeNumber();
  [[nodiscard]] bool active() const { return rate_ > 0; }

 private:
  GstPadProbeReturn pass(GstPadProbeInfo* info);

  int rate_ = 0;
  int seen_ = 0;
  GstClockTime passed_ = 0;
  std::mutex mutex_;
  std::deque<int> numbers_;  // Guarded by mutex_.
};

}  // namespace govos
