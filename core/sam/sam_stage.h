#pragma once

#include "frame/observation.h"
#include "sam/shot_outliner.h"

namespace govos {

/// Has SAM 2.1 outline each confirmed track again, once its frames have their final labels.
class SamStage {
 public:
  SamStage(std::shared_ptr<const Sam> sam, ThreadPool& pool) : sam_(std::move(sam)), pool_(pool) {}

  /// Keeps what it will need of a frame that has just arrived. `arriving` is the flow from the
  /// frame before, or null.
  void prepare(const Picture& picture, const VectorPlanes* arriving, Effort effort,
               FrameRecord& record);
  /// Takes one frame, or all frames of whole shots. Frames come in their order.
  void outline(Records records, const ProgressWatcher& watcher);

 private:
  void outlineForward(FrameRecord& record);
  void startMovers(FrameRecord& record);

  std::shared_ptr<const Sam> sam_;
  ThreadPool& pool_;
  Seconds sincePicture_ = 0;
  std::vector<FollowedObject> objects_;  // Those that the next frame goes on with.
  bool chosen_ = false;                  // They are a user's.
  bool hurried_ = false;                 // The last frame was.
  std::array<Seconds, UINT8_MAX + 1>
      open_{};  // By slot: for how long its track has not been outlined.
};

}  // namespace govos
