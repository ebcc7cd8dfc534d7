#pragma once

#include "networks/sam.h"
#include "tracks/frame_record.h"

namespace govos {

/// A part of a key frame, as SAM sees it. Masks go in and come out on the frame's grid.
class SamView {
 public:
  /// Shows `object` with its surroundings, or the whole picture for an empty box.
  SamView(const Sam& sam, const FrameRecord& record, Rect object, ThreadPool& pool);

  [[nodiscard]] const Sam& sam() const { return sam_; }
  [[nodiscard]] const Sam::Features& features() const { return features_; }

  /// It is empty if the object is not present.
  [[nodiscard]] Plane maskOf(const Sam::Answer& answer) const;
  [[nodiscard]] Plane logitsOf(const Plane& mask) const;
  /// The answers to a box, or to a point if the box is one node.
  [[nodiscard]] Sam::Answers prompt(Rect box) const;

 private:
  const Sam& sam_;
  ThreadPool& pool_;
  Size grid_;
  Rect nodes_;
  Sam::Features features_;
};

}  // namespace govos
