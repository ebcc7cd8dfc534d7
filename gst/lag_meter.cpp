#include "lag_meter.h"

#include <utility>

#include "refs.h"

namespace govos {
namespace {

bool isLive(GstPad* sink) {
  const QueryRef query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != 0;
}

double secondsIn(GstClockTime time) {
  return static_cast<double>(time) / GST_SECOND;
}

}  // namespace

void LagMeter::notice(GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_LATENCY) return;
  GstClockTime latency = 0;
  gst_event_parse_latency(event, &latency);
  latency_ = latency;
}

void LagMeter::restart() {
  live_.reset();
  backlog_ = {};
}

GstClockTimeDiff LagMeter::arrive(GstPad* sink, const GstSegment& segment, GstBuffer* buffer) {
  if (!live_) live_ = isLive(sink);
  if (!*live_ || segment.format != GST_FORMAT_TIME) return 0;
  const GstClockTime due =
      gst_segment_to_running_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  const GstClockTime now = gst_element_get_current_running_time(GST_PAD_PARENT(sink));
  if (!GST_CLOCK_TIME_IS_VALID(due) || !GST_CLOCK_TIME_IS_VALID(now)) return 0;
  const double lag = backlog_.add(
      {.due = secondsIn(due), .now = secondsIn(now), .waited = secondsIn(now) - secondsIn(left_)});
  const double lateness = lag - secondsIn(latency_);
  if (lateness <= 0) return 0;
  if (!std::exchange(warned_, true)) {
    GST_ELEMENT_WARNING(GST_PAD_PARENT(sink), CORE, CLOCK,
                        ("The live stream comes faster than it can be worked on, so some frames "
                         "get coarser masks, or the last one again. Try preset=fast, or a lower "
                         "frame rate."),
                        (nullptr));
  }
  return static_cast<GstClockTimeDiff>(lateness * GST_SECOND);
}

void LagMeter::leave(GstElement* element) {
  if (live_.value_or(false)) left_ = gst_element_get_current_running_time(element);
}

}  // namespace govos
