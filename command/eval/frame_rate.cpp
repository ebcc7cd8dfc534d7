#include "eval/frame_rate.h"

namespace govos {

RateChange::RateChange(const std::string& transform)
    : rate_(transform.ends_with("fps") ? std::stoi(transform) : 0) {}

GstElement* RateChange::append(Pipeline& pipeline, GstElement* video) {
  video = pipeline.append(video, "identity");
  addProbe(video, "src", GST_PAD_PROBE_TYPE_BUFFER,
           [this](GstPadProbeInfo* info) { return pass(info); });
  return video;
}

GstPadProbeReturn RateChange::pass(GstPadProbeInfo* info) {
  const int number = seen_++;
  if (active()) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    const GstClockTime due = passed_ * GST_SECOND / rate_;
    if (GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer) / 2 < due) return GST_PAD_PROBE_DROP;
    ++passed_;
    info->data = buffer = gst_buffer_make_writable(buffer);
    GST_BUFFER_PTS(buffer) = due;
    GST_BUFFER_DURATION(buffer) = GST_SECOND / rate_;
  }
  const std::lock_guard lock(mutex_);
  numbers_.push_back(number);
  return GST_PAD_PROBE_OK;
}

int RateChange::takeNumber() {
  const std::lock_guard lock(mutex_);
  const int number = numbers_.front();
  numbers_.pop_front();
  return number;
}

}  // namespace govos
