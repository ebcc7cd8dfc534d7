#include "flow_import.h"

#include "flow/frame_pattern.h"

namespace govos {

void FlowImport::advance(GstBuffer* buffer, const GstSegment& segment, const GstVideoInfo& info,
                         bool jumped) {
  const bool timed = segment.format == GST_FORMAT_TIME;
  const GstClockTime time =
      timed ? gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer))
            : GST_CLOCK_TIME_NONE;
  const bool known = GST_CLOCK_TIME_IS_VALID(time);
  const bool first = !origin_;
  if (first) origin_ = known && segment.time == 0 ? time : 0;

  const bool forward = segment.rate >= 0;
  if (forward && (first ? segment.time == 0 : jumped && known && time <= *origin_)) {
    index_ = 0;
  } else if (forward && jumped && known && info.fps_n > 0) {
    // A decoder may clip the first frame after a seek, so go by where the frame ends.
    const GstClockTime length = frameTimeOf(info);
    const GstClockTime end =
        time + (GST_BUFFER_DURATION_IS_VALID(buffer) ? GST_BUFFER_DURATION(buffer) : length);
    index_ = static_cast<std::int64_t>((end - *origin_ + length / 2) / length) - 1;
  } else if (jumped || !forward) {
    index_.reset();
  } else if (index_) {
    ++*index_;
  }
}

Size FlowImport::read(const FlowFiles& files, BufferSource& source, BufferRef& forward,
                      BufferRef& backward) {
  if (files.forward.empty() || files.backward.empty()) {
    throw Error("Imported flow needs both forward-location and backward-location.");
  }
  if (!index_) {
    throw Error(
        "Imported flow cannot tell frame numbers in reverse playback, or after a jump in a stream "
        "without timestamps and a frame rate.");
  }
  const auto load = [&](const std::string& name, BufferRef& buffer) {
    const FlowField field = reader_.read(name);
    const std::size_t bytes = 2 * sizeof(float) * field.size.area();
    buffer = source.take(bytes);
    gst_buffer_fill(buffer.get(), 0, field.vectors, bytes);
    return field.size;
  };
  const std::int64_t now = files.startIndex + *index_;
  const std::string forwardName = FramePattern(files.forward).name(now - 1, now);
  const std::string backwardName = FramePattern(files.backward).name(now, now - 1);
  const Size size = load(forwardName, forward);
  if (load(backwardName, backward) != size) {
    throw Error("The flow files \"" + forwardName + "\" and \"" + backwardName +
                "\" differ in size.");
  }
  return size;
}

}  // namespace govos
