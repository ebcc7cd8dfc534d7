#include "chooser.h"

#include <cmath>

#include "image/plane.h"
#include "output/finish.h"
#include "video.h"

namespace govos {

void Chooser::read(const ChoiceRequest& request) {
  const auto fail = [&] {
    throw Error("select: " + excerpt(request.text) +
                " is not X,Y or X,Y,W,H, with or without @SECONDS.");
  };
  const Timed timed = splitTime(request.text);
  try {
    numbers_ = parseMeasures(timed.text);
  } catch (const Error&) {
    fail();
  }
  if (numbers_.size() % 2 != 0 || numbers_.size() > 4) fail();
  seconds_ = timed.seconds;
}

void Chooser::choose(const ChoiceRequest& request, Rect visible, Engine& engine) const {
  if (GstSample* sample = request.mask.get()) {
    GstCaps* caps = gst_sample_get_caps(sample);
    if (caps == nullptr || !gst_caps_is_fixed(caps) || gst_sample_get_buffer(sample) == nullptr ||
        parseCaps(caps).finfo->format != GST_VIDEO_FORMAT_GRAY8) {
      throw Error("select: The mask is not a GRAY8 picture.");
    }
    const MappedFrame frame(parseCaps(caps), gst_sample_get_buffer(sample));
    if (findObject(frame.pixels(), 0).area == 0) throw Error("select: The mask is empty.");
    return engine.selectMask(frame.pixels());
  }
  if (numbers_.empty()) return engine.selectMovers();
  const double x = numbers_[0].within(visible.x, visible.width);
  const double y = numbers_[1].within(visible.y, visible.height);
  if (numbers_.size() == 2) return engine.selectPoint(x, y);
  const auto whole = [](double pixels) {
    return static_cast<int>(std::lround(std::clamp(pixels, -1e9, 1e9)));
  };
  engine.selectBox({whole(x), whole(y), whole(numbers_[2].within(0, visible.width)),
                    whole(numbers_[3].within(0, visible.height))});
}

void Chooser::offer(const ChoiceRequest& request, GstClockTime time, GstClockTime frameTime,
                    Rect visible, Engine& engine) {
  if (request.count != count_) {
    read(request);
    count_ = request.count;
    waiting_ = true;
  }
  if (!waiting_) return;
  if (seconds_) {
    if (!GST_CLOCK_TIME_IS_VALID(time))
      throw Error("select: @SECONDS needs frames with timestamps.");
    const GstClockTime middle = time + frameTime / 2;
    if (static_cast<double>(middle) < *seconds_ * GST_SECOND) return;
  }
  choose(request, visible, engine);
  waiting_ = false;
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
