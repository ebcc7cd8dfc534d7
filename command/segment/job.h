#pragma once

#include <list>
#include <semaphore>

#include "media/second_reading.h"
#include "segment/object_count.h"
#include "segment/picture_folder.h"
#include "segment/progress.h"
#include "segment/results.h"
#include "segment/segment.h"
#include "segment/video_file.h"

namespace govos {

/// One run of `govos segment`'s pipeline, into a draft.
class Job {
 public:
  Job(const SegmentOptions& options, ResultKind kind, const fs::path& draft);
  ~Job() { stop(); }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// False if a signal cut it short.
  bool run();
  /// Prints nothing without --count.
  void printCount(std::ostream& out) const {
    if (count_) count_->print(out);
  }

 private:
  GstElement* addPrior(const std::string& prior, const ReadOptions& reading);
  void watchProgress(GstElement* govos);
  void onMessage(GstMessage* message);
  void stop();

  Pipeline pipeline_;
  std::atomic<bool> stopping_{false};
  std::counting_semaphore<> room_{64};  // For further frames whose messages have not been handled.
  std::optional<Channel> channel_;
  std::optional<VideoFile> video_;
  std::optional<PictureFolder> pictures_;
  std::list<Source> sources_;  // The video's comes first.
  std::optional<SecondReading> secondReading_;
  std::atomic<GstClockTime> read_{0};
  Progress progress_;
  std::optional<ObjectCount> count_;
  long frames_ = 0;
};

}  // namespace govos
