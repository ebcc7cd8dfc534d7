#pragma once

#include <list>

#include "media/second_reading.h"
#include "segment/mask_store.h"
#include "segment/progress.h"
#include "segment/results.h"
#include "segment/video_file.h"

namespace govos {

/// One run of `govos segment`'s pipeline, into drafts. The options outlive it.
class Job {
 public:
  /// Opens the input and the drafts.
  Job(const SegmentOptions& options, std::span<const Result> drafts);
  ~Job() { stop(); }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// The masks come from the elements, whose last one this returns...
  GstElement* findObjects();
  /// ...or else they are those of one object of an earlier run.
  void replay(MaskStore& masks, std::uint64_t id);
  /// A further writer, which outlives the run.
  void add(Writer& writer) { branches_.push_back({&writer, false}); }

  [[nodiscard]] const Source& source() const { return sources_.front(); }

  /// False if a signal cut it short.
  bool run();

 private:
  struct Branch {
    Writer* writer;
    bool overlaid;
  };

  Channel& openChannel(const fs::path& name);
  void openSource(std::span<const Result> drafts);
  std::unique_ptr<Writer> writerFor(const Result& draft);
  [[nodiscard]] Cutter::Background background() const;
  GstElement* addPrior(const std::string& prior);
  void linkBranches();
  void tick();
  void onMessage(GstMessage* message);
  void stop();

  const SegmentOptions& options_;
  ReadOptions reading_;
  Pipeline pipeline_;
  GstElement* last_ = nullptr;
  std::atomic<bool> stopping_{false};
  std::list<Channel> channels_;
  std::list<VideoFile> videos_;
  std::list<Source> sources_;  // The video's comes first.
  std::vector<std::unique_ptr<Writer>> writers_;
  std::vector<Branch> branches_;
  std::optional<SecondReading> secondReading_;
  Progress progress_;
  bool ended_ = false;
};

}  // namespace govos
