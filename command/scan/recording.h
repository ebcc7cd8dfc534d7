#pragma once

#include "media/source.h"
#include "media/still.h"
#include "pipeline/found.h"
#include "scan/scan.h"
#include "segment/progress.h"

namespace govos {

/// Looks through one input for events. The options outlive it.
class Recording {
 public:
  /// Is given each event when it is over, with an RGB picture of it if a folder is written.
  using Listener = std::function<void(const MotionEvent&, const cv::Mat&)>;

  /// Throws Error if it cannot be opened.
  Recording(const std::string& input, const ScanOptions& options);
  ~Recording();
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

  /// Whether its packets can be read again.
  [[nodiscard]] bool isFile() const { return source_.isStored() && source_.pictures().empty(); }
  /// If that ends in an Error, the listener has had the events up to there.
  void scan(Listener listener);

 private:
  /// The frame in which most moves.
  struct Highlight {
    SampleRef sample;
    std::vector<FoundObject> movers;
    int area = 0;
  };

  void take(const Found& found);
  void report(const std::optional<MotionEvent>& event);
  cv::Mat draw(const Highlight& highlight);

  const ScanOptions& options_;
  Pipeline pipeline_;
  Source source_;
  EventFinder finder_;
  Listener listener_;
  Highlight highlight_;
  RgbReader reader_;
  Progress progress_;
};

}  // namespace govos
