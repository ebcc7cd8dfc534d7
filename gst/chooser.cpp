#include "chooser.h"

#include "frame/selection.h"
#include "video.h"

namespace govos {
namespace {

PromptSchedule::LabelPicture labelsOf(GstSample* sample) {
  GstCaps* caps = sample != nullptr ? gst_sample_get_caps(sample) : nullptr;
  if (caps == nullptr || !gst_caps_is_fixed(caps) || gst_sample_get_buffer(sample) == nullptr ||
      parseCaps(caps).finfo->format != GST_VIDEO_FORMAT_GRAY8) {
    throw Error("select: The mask is not a GRAY8 picture.");
  }
  const MappedFrame frame(parseCaps(caps), gst_sample_get_buffer(sample));
  return Selection({.kind = Prompt::Mask, .mask = frame.pixels()}).labels;
}

}  // namespace

void Chooser::offer(const ChoiceRequest& request, GstClockTime time, GstClockTime frameTime,
                    Rect visible, Engine& engine) {
  if (request.count != count_) {
    std::vector<PromptSchedule::LabelPicture> masks;
    if (request.mask) masks.push_back(labelsOf(request.mask.get()));
    if (!request.mask && request.text.find("mask") != std::string::npos) {
      for (const auto& sample : request.masks) masks.push_back(labelsOf(sample.get()));
    }
    schedule_ = PromptSchedule(request.text, std::move(masks));
    count_ = request.count;
  }
  std::optional<double> seconds;
  const GstClockTime middle = time + frameTime / 2;
  if (GST_CLOCK_TIME_IS_VALID(time)) seconds = static_cast<double>(middle) / GST_SECOND;
  schedule_.offer(seconds, visible, engine);
}

void Chooser::noteResult(const Findings& findings, bool inverted) {
  labelled_ = findings.labels != nullptr;
  inverted_ = inverted;
  last_.reset(findings.chosen ? gst_buffer_ref((labelled_ ? findings.labels : findings.mask).get())
                              : nullptr);
}

void Chooser::resume(const ChoiceRequest& request, Engine& engine) const {
  if (!last_ || (request.text.empty() && !request.mask)) return;
  const MappedFrame frame(last_.get());
  const MaskView view = frame.pixels();
  if (labelled_) return engine.selectMask(view);
  PlaneOf<std::uint8_t> labels(view.size);
  for (int y = 0; y < view.size.height; ++y) {
    for (int x = 0; x < view.size.width; ++x)
      labels(x, y) = (view.data[y * view.stride + x] > 127) != inverted_ ? 1 : 0;
  }
  engine.selectMask({labels.data(), view.size.width, view.size});
}

}  // namespace govos
