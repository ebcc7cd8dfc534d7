#pragma once

#include "findings.h"
#include "options.h"
#include "output/defringe.h"
#include "video.h"

namespace govos {

/// The caps on govos's other side, given those on the side of `direction`.
CapsRef capsAcross(GstCaps* caps, GstPadDirection direction, Output output);

/// govos's source side: agrees on caps with downstream, and makes the buffers that go there.
class Outlet {
 public:
  /// Picks the output caps, and sends them if they are new. False if downstream takes none.
  bool negotiate(GstPad* source, GstCaps* input, Output output);

  [[nodiscard]] Output output() const { return output_; }

  /// The buffer for one frame, with its metas. The findings come in the pixels of `input`, and
  /// leave in those of the result.
  BufferRef compose(BufferRef input, Findings& findings);

 private:
  BufferRef withAlpha(GstBuffer* input, const Findings& findings);

  Output output_ = Output::Meta;
  GstVideoInfo in_{};
  GstVideoInfo out_{};
  Owned<GstVideoConverter, gst_video_converter_free> converter_;
  Rect converted_;  // What the converter was made for.
  BufferSource frames_;
  Defringer defringer_;
};

}  // namespace govos
