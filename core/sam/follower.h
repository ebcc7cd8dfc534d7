#pragma once

#include "sam/anchor.h"

namespace govos {

/// SAM is apt to prefer a rider to the rider with the machine, or the converse, from one frame to
/// the next. This is the first of its answers that is about as near to `carried` as any.
const Sam::Answer& steadiestOf(std::span<const Sam::Answer> answers, const SamView& view,
                               const Plane& carried);

/// Follows one object from its anchor, in either direction of time: by the flow from frame to
/// frame, and by SAM on key frames.
class Follower {
 public:
  /// `slot` is that of the object's track.
  Follower(const Sam& sam, Anchor anchor, int slot)
      : sam_(&sam), anchor_(std::move(anchor.memory)), mask_(std::move(anchor.mask)), slot_(slot) {}

  /// Goes on to the next frame, whose `flow` leads to the last one. It is null after a cut. True if
  /// SAM has seen the frame.
  bool advance(const FrameRecord& record, const VectorPlanes* flow, ThreadPool& pool);

  /// Has SAM see the next frame that has a picture.
  void demandKey() { demanded_ = true; }

  [[nodiscard]] const Plane& mask() const { return mask_; }
  /// In the last key frame, the overlap of SAM's outline with what the flow had carried there.
  [[nodiscard]] float agreement() const { return agreement_; }
  [[nodiscard]] int slot() const { return slot_; }
  /// Since SAM last saw the object.
  [[nodiscard]] Seconds hidden() const { return hidden_; }

 private:
  const Sam* sam_;
  Sam::Memory anchor_;
  std::vector<Sam::Memory> recent_;
  Plane mask_;
  int slot_;
  bool demanded_ = false;
  float agreement_ = 1;
  Seconds sinceKey_ = 0;
  Seconds hidden_ = 0;
  float drift_ = 0;  // The share of the mask that the flow has lately had wrong, in a second.
};

/// An object that is being followed, and what its track was like at the start.
struct FollowedObject {
  Follower follower;
  Sighting sighting;
};

/// Those of a frame's prompts, in their order. One that has been taken to mean no node has none.
std::vector<FollowedObject> objectsOfPrompts(const Sam& sam, const FrameRecord& record,
                                             ThreadPool& pool);

}  // namespace govos
