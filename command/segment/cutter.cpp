#include "segment/cutter.h"

#include "govos/meta.h"
#include "media/alpha.h"

namespace govos {

FrameRef Cutter::cut(FrameRef frame, GstSample* sample, const Layout& layout) {
  if (!layout.hasAlpha()) return converter_.convert(std::move(frame), layout);
  // The mask has the frame's own size.
  Layout unscaled = layout;
  unscaled.size = {frame->width, frame->height};
  frame = converter_.convert(std::move(frame), unscaled);
  GovosMask mask{};
  if (!govos_buffer_get_mask(gst_sample_get_buffer(sample), &mask))
    throw Error("A frame has no mask.");
  multiplyAlpha(*frame, MappedFrame(mask.mask).pixels());
  frame = scaler_.convert(std::move(frame), layout);
  if (erase_) eraseHidden(*frame);
  return frame;
}

}  // namespace govos
