#include "segment/cutter.h"

#include "govos/meta.h"
#include "media/alpha.h"

namespace govos {

FrameRef Cutter::read(GstSample* sample, const VideoTags& tags, bool alpha) {
  const GstStructure* found =
      govos_buffer_get_structure(gst_sample_get_buffer(sample), GOVOS_MASK_META_NAME);
  gboolean fine = FALSE;
  if (!alpha || background_ == Opaque || found == nullptr ||
      !gst_structure_get_boolean(found, "true-alpha", &fine) || !fine)
    return toFrame(sample, tags);
  const BufferRef copy(gst_buffer_copy_deep(gst_sample_get_buffer(sample)));
  GstCaps* caps = gst_sample_get_caps(sample);
  {
    const MappedFrame canvas(parseCaps(caps), copy.get(), GST_MAP_READWRITE);
    Picture picture = canvas.picture();
    picture.region = canvas.described();
    defringer_.apply(picture, MappedFrame(govos_structure_peek_buffer(found, "mask")).pixels());
  }
  return toFrame(
      SampleRef(gst_sample_new(copy.get(), caps, gst_sample_get_segment(sample), nullptr)).get(),
      tags);
}

FrameRef Cutter::cut(FrameRef frame, GstSample* sample, const Layout& layout) {
  if (!layout.hasAlpha() || background_ == Opaque)
    return converter_.convert(std::move(frame), layout);
  // The mask has the frame's own size.
  Layout unscaled = layout;
  unscaled.size = {frame->width, frame->height};
  frame = converter_.convert(std::move(frame), unscaled);
  GovosMask mask{};
  if (!govos_buffer_get_mask(gst_sample_get_buffer(sample), &mask))
    throw Error("A frame has no mask.");
  multiplyAlpha(*frame, MappedFrame(mask.mask).pixels());
  frame = scaler_.convert(std::move(frame), layout);
  if (background_ == Erased) eraseHidden(*frame);
  return frame;
}

}  // namespace govos
