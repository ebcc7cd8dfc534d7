/* govosprior joins another method's masks to the video by running time, for govos to refine.
 *
 *   gst-launch-1.0 multifilesrc location=masks/%05d.png caps=image/png,framerate=24/1 ! pngdec !
 * queue ! p.prior \ filesrc location=in.mp4 ! decodebin ! govosflow ! govosprior name=p ! govos !
 * fakesink
 *
 * It is a plain element because the video must pass on its own thread, with its own events, which
 * GstAggregator would replace.
 */
#include <algorithm>
#include <atomic>

#include "elements.h"
#include "govos/meta.h"
#include "guard.h"
#include "image/mask_reader.h"
#include "prior_join.h"
#include "video.h"

GST_DEBUG_CATEGORY_STATIC(gst_govos_prior_debug);
#define GST_CAT_DEFAULT gst_govos_prior_debug

namespace govos {
namespace {

using State = PriorJoin::State;

/// A sink pad, and what its stream has announced. Guarded by that pad's stream lock.
struct Inlet {
  GstPad* pad = nullptr;
  GstVideoInfo info{};
  GstSegment segment{};

  void note(GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) gst_event_copy_segment(event, &segment);
    if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS) return;
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    info = parseCaps(caps);
  }

  [[nodiscard]] GstClockTime runningTime(GstClockTime time) const {
    if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
      return GST_CLOCK_TIME_NONE;
    return gst_segment_to_running_time(&segment, GST_FORMAT_TIME,
                                       std::clamp(time, segment.start, segment.stop));
  }

  [[nodiscard]] TimeSpan spanOf(GstBuffer* buffer) const {
    GstClockTime length = GST_BUFFER_DURATION(buffer);
    if (!GST_CLOCK_TIME_IS_VALID(length) && info.fps_n > 0) length = frameTimeOf(info);
    if (GST_CLOCK_TIME_IS_VALID(length) && segment.format == GST_FORMAT_TIME) {
      length = static_cast<GstClockTime>(static_cast<double>(length) / std::abs(segment.rate));
    }
    return {runningTime(GST_BUFFER_PTS(buffer)), length};
  }
};

struct PriorElement {
  GstElement* self = nullptr;
  Inlet video;
  Inlet masks;
  GstPad* source = nullptr;
  BufferSource grey;  // Guarded by the prior pad's stream lock.
  PriorJoin join;
  std::atomic<GstClockTime> frameTime{kUsualFrame};
  std::atomic<GstClockTime> liveLatency{GST_CLOCK_TIME_NONE};  // None unless the stream is live.

  /// Live video gets the latency of the slower input, and one frame more for its mask to come.
  bool answerLatency(GstQuery* query) {
    if (!gst_pad_peer_query(video.pad, query)) return false;
    gboolean live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &live, &least, &most);
    const QueryRef other(gst_query_new_latency());
    GstClockTime wait = 0;
    if (live && gst_pad_peer_query(masks.pad, other.get()))
      gst_query_parse_latency(other.get(), nullptr, &wait, nullptr);
    const GstClockTime own = live ? std::max(wait, least) - least + frameTime : 0;
    liveLatency = live ? least + own : GST_CLOCK_TIME_NONE;
    gst_query_set_latency(query, live, least + own,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
    return true;
  }

  /// A live frame cannot wait for its mask longer than the latency that we reported.
  [[nodiscard]] PriorJoin::Deadline deadlineFor(GstClockTime runningTime) const {
    const GstClockTime latency = liveLatency;
    if (!GST_CLOCK_TIME_IS_VALID(latency)) return std::nullopt;
    const GstClockTime now = gst_element_get_current_running_time(self);
    const bool timed = GST_CLOCK_TIME_IS_VALID(now) && GST_CLOCK_TIME_IS_VALID(runningTime);
    return std::chrono::steady_clock::now() +
           std::chrono::nanoseconds(timed ? GST_CLOCK_DIFF(now, runningTime + latency) : latency);
  }
};

}  // namespace
}  // namespace govos

struct GstGovosPrior {
  GstElement parent;
  govos::PriorElement* state;
};

struct GstGovosPriorClass {
  GstElementClass parent;
};

G_DEFINE_TYPE(GstGovosPrior, gst_govos_prior, GST_TYPE_ELEMENT)

namespace govos {
namespace {

PriorElement& stateOf(void* element) {
  return *static_cast<GstGovosPrior*>(element)->state;
}

GstFlowReturn videoChain(GstPad* /*pad*/, GstObject* parent, GstBuffer* input) {
  PriorElement& state = stateOf(parent);
  BufferRef buffer(gst_buffer_make_writable(input));
  TimeSpan span = state.video.spanOf(buffer.get());
  if (!GST_CLOCK_TIME_IS_VALID(span.length)) span.length = kUsualFrame;
  BufferRef mask;
  const GstFlowReturn result = state.join.claim(span, state.deadlineFor(span.start), mask);
  if (result != GST_FLOW_OK) return result;
  GST_LOG_OBJECT(parent, "%s mask at %" GST_TIME_FORMAT, mask ? "a" : "no",
                 GST_TIME_ARGS(span.start));
  govos_buffer_add_prior(buffer.get(), mask.get());
  return gst_pad_push(state.source, buffer.release());
}

GstFlowReturn maskChain(GstPad* /*pad*/, GstObject* parent, GstBuffer* input) {
  PriorElement& state = stateOf(parent);
  const BufferRef buffer(input);
  if (state.masks.info.finfo == nullptr) return GST_FLOW_NOT_NEGOTIATED;
  const GstSegment& segment = state.masks.segment;
  if (segment.format == GST_FORMAT_TIME && GST_BUFFER_PTS(input) < segment.start &&
      (!GST_BUFFER_DURATION_IS_VALID(input) ||
       GST_BUFFER_PTS(input) + GST_BUFFER_DURATION(input) <= segment.start)) {
    return GST_FLOW_OK;
  }
  if (gst_buffer_get_size(input) == 0) return state.join.offer(nullptr, state.masks.spanOf(input));
  return guarded(parent, GST_FLOW_ERROR, [&] {
    const MappedFrame frame(state.masks.info, input);
    BufferRef grey = state.grey.takeFrame(GST_VIDEO_FORMAT_GRAY8, frame.picture().region.size());
    readMask(frame.picture(), MappedFrame(grey.get(), GST_MAP_READWRITE).pixels());
    return state.join.offer(std::move(grey), state.masks.spanOf(input));
  });
}

gboolean videoEvent(GstPad* /*pad*/, GstObject* parent, GstEvent* input) {
  PriorElement& state = stateOf(parent);
  EventRef event(input);
  return guarded(parent, FALSE, [&] {
    const GstEventType type = GST_EVENT_TYPE(input);
    state.video.note(input);
    if (type == GST_EVENT_CAPS) {
      state.frameTime = frameTimeOf(state.video.info);
      // A sink that doesn't synchronise never asks.
      state.answerLatency(QueryRef(gst_query_new_latency()).get());
    }
    state.join.update([type](State& s) {
      if (type == GST_EVENT_FLUSH_START) s.videoFlushing = true;
      if (type == GST_EVENT_FLUSH_STOP) s.videoFlushing = s.videoEnded = s.seeking = false;
      if (type == GST_EVENT_STREAM_START) s.videoEnded = false;
      if (type == GST_EVENT_EOS) s.videoEnded = !s.seeking;
    });
    return gst_pad_push_event(state.source, event.release());
  });
}

/// None of the masks' events goes downstream.
gboolean maskEvent(GstPad* /*pad*/, GstObject* parent, GstEvent* input) {
  PriorElement& state = stateOf(parent);
  const EventRef event(input);
  return guarded(parent, FALSE, [&] {
    const GstEventType type = GST_EVENT_TYPE(input);
    state.masks.note(input);
    if (type == GST_EVENT_GAP) {
      GstClockTime start = 0;
      GstClockTime length = 0;
      gst_event_parse_gap(input, &start, &length);
      const GstClockTime end =
          state.masks.runningTime(start + (GST_CLOCK_TIME_IS_VALID(length) ? length : 0));
      if (GST_CLOCK_TIME_IS_VALID(end)) state.join.skipTo(end);
    }
    state.join.update([type](State& s) {
      if (type == GST_EVENT_FLUSH_START) s.masksFlushing = true;
      if (type == GST_EVENT_FLUSH_STOP) s.masksFlushing = s.videoEnded = s.adrift = false;
      if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_SEGMENT ||
          type == GST_EVENT_STREAM_START)
        s.masksEnded = false;
      if (type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE) s.masksEnded = true;
    });
    return TRUE;
  });
}

/// A seek goes to the masks first, so that the video's first new frame finds none of the old ones.
gboolean sourceEvent(GstPad* /*pad*/, GstObject* parent, GstEvent* event) {
  PriorElement& state = stateOf(parent);
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) return gst_pad_push_event(state.video.pad, event);
  GstSeekFlags flags{};
  gst_event_parse_seek(event, nullptr, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
  state.join.update([flags](State& s) { s.seeking = (flags & GST_SEEK_FLAG_FLUSH) != 0; });
  const bool adrift = gst_pad_is_linked(state.masks.pad) &&
                      !gst_pad_push_event(state.masks.pad, gst_event_ref(event));
  state.join.update([adrift](State& s) { s.adrift = adrift; });
  const bool moved = gst_pad_push_event(state.video.pad, event);
  if (!moved) {
    state.join.update([adrift](State& s) {
      s.seeking = false;
      s.adrift = !adrift;
    });
  }
  if (moved == adrift && gst_pad_is_linked(state.masks.pad)) {
    GST_ELEMENT_WARNING(
        parent, CORE, SEEK,
        ("Only one of the video and its masks could seek, so the video goes on without them."),
        (nullptr));
  }
  return moved;
}

gboolean sourceQuery(GstPad* pad, GstObject* parent, GstQuery* query) {
  PriorElement& state = stateOf(parent);
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type == GST_QUERY_CAPS) {
    GstCaps* filter = nullptr;
    gst_query_parse_caps(query, &filter);
    CapsRef caps(gst_pad_get_pad_template_caps(pad));
    if (filter != nullptr) caps.reset(gst_caps_intersect(filter, caps.get()));
    caps.reset(gst_pad_peer_query_caps(state.video.pad, caps.get()));
    gst_query_set_caps_result(query, caps.get());
    return TRUE;
  }
  if (type == GST_QUERY_ACCEPT_CAPS) return gst_pad_query_default(pad, parent, query);
  return type == GST_QUERY_LATENCY ? state.answerLatency(query)
                                   : gst_pad_peer_query(state.video.pad, query);
}

gboolean maskQuery(GstPad* pad, GstObject* parent, GstQuery* query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return TRUE;
  }
  const bool aboutCaps =
      GST_QUERY_TYPE(query) == GST_QUERY_CAPS || GST_QUERY_TYPE(query) == GST_QUERY_ACCEPT_CAPS;
  return aboutCaps && gst_pad_query_default(pad, parent, query);
}

GstStateChangeReturn changeState(GstElement* element, GstStateChange transition) {
  PriorElement& state = stateOf(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    state.join.update([](State& s) { s = {.unlinked = s.unlinked}; });
    state.liveLatency = GST_CLOCK_TIME_NONE;
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    // Both threads must leave before their pads can be deactivated.
    state.join.update([](State& s) { s.videoFlushing = s.masksFlushing = true; });
  }
  return GST_ELEMENT_CLASS(gst_govos_prior_parent_class)->change_state(element, transition);
}

template <bool kUnlinked>
void linkChanged(GstPad* /*pad*/, GstPad* /*peer*/, gpointer element) {
  stateOf(element).join.update([](State& s) { s.unlinked = kUnlinked; });
}

}  // namespace
}  // namespace govos

static void gst_govos_prior_class_init(GstGovosPriorClass* klass) {
  using namespace govos;
  GST_DEBUG_CATEGORY_INIT(gst_govos_prior_debug, "govosprior", 0, "Priors");
  G_OBJECT_CLASS(klass)->finalize = [](GObject* self) {
    delete &stateOf(self);
    G_OBJECT_CLASS(gst_govos_prior_parent_class)->finalize(self);
  };
  gst_element_class_set_static_metadata(&klass->parent, "Mask prior", "Filter/Video",
                                        "Joins another method's masks to the video", kAuthors);
  addVideoPads(&klass->parent);
  gst_element_class_add_pad_template(&klass->parent, videoTemplate("prior", GST_PAD_SINK));
  klass->parent.change_state = changeState;
}

static void gst_govos_prior_init(GstGovosPrior* self) {
  using namespace govos;
  self->state = new PriorElement;
  PriorElement& state = *self->state;
  state.self = &self->parent;
  state.video.pad = addPad(state.self, "sink", nullptr, videoEvent, videoChain);
  state.masks.pad = addPad(state.self, "prior", maskQuery, maskEvent, maskChain);
  state.source = addPad(state.self, "src", sourceQuery, sourceEvent);
  GST_PAD_SET_PROXY_CAPS(state.video.pad);
  GST_PAD_SET_PROXY_ALLOCATION(state.video.pad);
  g_signal_connect(state.masks.pad, "linked", G_CALLBACK(linkChanged<false>), self);
  g_signal_connect(state.masks.pad, "unlinked", G_CALLBACK(linkChanged<true>), self);
}
