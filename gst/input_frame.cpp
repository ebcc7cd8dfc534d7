#include "input_frame.h"

#include <algorithm>

namespace govos {

InputFrame::InputFrame(const GstVideoInfo& info, GstBuffer* buffer) : video_(info, buffer) {
  if (!govos_buffer_get_flow(buffer, &flow_)) {
    throw Error(
        "A frame has no optical flow. Add govosflow before govos, and after anything that crops, "
        "flips, reshapes, deinterlaces or composites, since those drop the flow.");
  }
  frame_.picture = video_.pictureWithin(toRect(flow_.area));
  for (GstBuffer* held : {buffer, flow_.forward, flow_.backward}) {
    if (held != nullptr) frame_.heldBytes += gst_buffer_get_size(held);
  }
  const GstMetaInfo* prior = gst_meta_get_info(GOVOS_PRIOR_META_NAME);
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(buffer, &state, prior->api)) {
    addPrior(govos_structure_peek_buffer(
        gst_custom_meta_get_structure(reinterpret_cast<GstCustomMeta*>(meta)), "mask"));
  }
}

void InputFrame::addPrior(GstBuffer* mask) {
  const std::size_t index = frame_.priors.size();
  if (index == kMaxPriors) throw Error("A frame has more than 4 priors.");
  frame_.priors = std::span(priors_).first(index + 1);
  if (mask == nullptr) return;
  frame_.heldBytes += gst_buffer_get_size(mask);
  priors_[index] = masks_[index].emplace(mask).picture();

  // The mask covers all that is visible, and the engine sees only what is inside any bars.
  const auto narrow = [](int& start, int& length, int offset, int inner, int outer) {
    const auto scaled = [&](int at) { return (at * length + outer / 2) / outer; };
    const int first = std::min(scaled(offset), length - 1);
    length = std::max(scaled(offset + inner) - first, 1);
    start += first;
  };
  const Rect& outer = video_.picture().region;
  const Rect& inner = frame_.picture.region;
  Rect& region = priors_[index].region;
  narrow(region.x, region.width, inner.x - outer.x, inner.width, outer.width);
  narrow(region.y, region.height, inner.y - outer.y, inner.height, outer.height);
}

void InputFrame::link() {
  const Size size{flow_.field_width, flow_.field_height};
  frame_.forward = fields_[0].emplace(flow_.forward, size, GST_MAP_READ).field();
  frame_.backward = fields_[1].emplace(flow_.backward, size, GST_MAP_READ).field();
}

}  // namespace govos
