/* govos finds the main moving object, from the flow that govosflow attached. It holds `lookahead`
 * frames, and gives each out once and in order, with its mask.
 *
 *   gst-launch-1.0 videotestsrc pattern=ball ! govosflow ! govos output=mask ! videoconvert !
 * autovideosink
 *
 * It is a plain element because GstBaseTransform never drains, and lets events overtake frames.
 */
#include <atomic>
#include <string_view>
#include <utility>

#include "elements.h"
#include "guard.h"
#include "segmenter.h"

GST_DEBUG_CATEGORY(gst_govos_debug);
#define GST_CAT_DEFAULT gst_govos_debug

namespace govos {
namespace {

// In a stream that names no frame rate, a longer interval is a pause.
constexpr GstClockTime kLongestFrame = GST_SECOND;

struct Element {
  GstElement* self = nullptr;
  GstPad* sink = nullptr;
  GstPad* source = nullptr;
  Shared<Options> options;
  std::atomic<GstClockTime> frameTime{kUsualFrame};
  std::atomic<bool> live{false};  // As the last latency query found.
  LatenessTimer lateness;
  LagMeter lag;

  // Guarded by the sink pad's stream lock.
  std::optional<Segmenter> segmenter;
  bool variableRate = false;
  GstClockTime lastTime = GST_CLOCK_TIME_NONE;

  void latencyChanged() const {
    if (live) gst_element_post_message(self, gst_message_new_latency(GST_OBJECT(self)));
  }

  void changed(std::string_view property) const {
    if (property == "lookahead") latencyChanged();
    if (property == "output") gst_pad_push_event(sink, gst_event_new_reconfigure());
  }

  void setFrameTime(GstClockTime time) {
    if (frameTime.exchange(time) != time) latencyChanged();
  }

  /// Runs a step of the stream. After a failure, the frames that were held have no masks coming.
  template <typename Result, typename Step>
  Result stream(Result failure, const Step& step) {
    return guarded(self, failure, [&]() -> Result {
      try {
        return step(*segmenter);
      } catch (...) {
        segmenter->discard();
        throw;
      }
    });
  }
};

}  // namespace
}  // namespace govos

struct GstGovos {
  GstElement parent;
  govos::Element* state;
};

struct GstGovosClass {
  GstElementClass parent;
  govos::PropertyTable<govos::Options>* properties;
};

G_DEFINE_TYPE(GstGovos, gst_govos, GST_TYPE_ELEMENT)

namespace govos {
namespace {

Element& stateOf(void* element) {
  return *static_cast<GstGovos*>(element)->state;
}

GstFlowReturn chain(GstPad* pad, GstObject* parent, GstBuffer* buffer) {
  Element& state = stateOf(parent);
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime before = std::exchange(state.lastTime, time);
  if (state.variableRate && GST_CLOCK_TIME_IS_VALID(time) && time > before &&
      !GST_BUFFER_IS_DISCONT(buffer)) {
    // With a margin, or jitter would have the pipeline's latency worked out over and over.
    const GstClockTime interval = std::min(time - before, kLongestFrame);
    if (interval > state.frameTime) state.setFrameTime(interval + interval / 8);
  }
  const GstFlowReturn result = state.stream(
      GST_FLOW_ERROR, [&](Segmenter& segmenter) { return segmenter.take(pad, BufferRef(buffer)); });
  state.lag.leave(state.self);
  return result;
}

gboolean sinkEvent(GstPad* pad, GstObject* parent, GstEvent* event) {
  if (!GST_EVENT_IS_SERIALIZED(event)) return gst_pad_event_default(pad, parent, event);
  Element& state = stateOf(parent);
  return state.stream(false, [&](Segmenter& segmenter) {
    const bool caps = GST_EVENT_TYPE(event) == GST_EVENT_CAPS;
    const bool taken = segmenter.take(EventRef(event));
    if (caps) {
      state.variableRate = segmenter.info().fps_n <= 0;
      state.setFrameTime(frameTimeOf(segmenter.info()));
    }
    return taken;
  });
}

gboolean sourceEvent(GstPad* pad, GstObject* parent, GstEvent* event) {
  if (latenessOf(event).value_or(0) > 0) stateOf(parent).lateness.noteLateness();
  stateOf(parent).lag.notice(event);
  return gst_pad_event_default(pad, parent, event);
}

gboolean queryCaps(Element& state, GstPad* pad, GstQuery* query) {
  GstPad* other = pad == state.sink ? state.source : state.sink;
  const CapsRef possible(gst_pad_get_pad_template_caps(pad));
  const CapsRef there(gst_pad_peer_query_caps(other, possible.get()));
  const CapsRef here =
      capsAcross(there.get(), GST_PAD_DIRECTION(other), state.options.get().output);
  CapsRef result(gst_caps_intersect_full(here.get(), possible.get(), GST_CAPS_INTERSECT_FIRST));
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  if (filter != nullptr)
    result.reset(gst_caps_intersect_full(filter, result.get(), GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, result.get());
  return TRUE;
}

/// A frame waits for `lookahead` more, and is then worked on for one frame's time at most: any
/// longer, and the stream could not be live.
gboolean queryLatency(Element& state, GstQuery* query) {
  if (!gst_pad_peer_query(state.sink, query)) return FALSE;
  gboolean live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(query, &live, &least, &most);
  state.live = live != 0;
  const int lookahead = state.options.get().engine.settings.lookahead;
  if (lookahead == kWholeShot) {
    if (live)
      GST_ELEMENT_WARNING(state.self, CORE, CLOCK,
                          ("lookahead=-1 holds a live stream back without limit."), (nullptr));
    return !live;
  }
  const GstClockTime own = (lookahead + 1) * state.frameTime;
  gst_query_set_latency(query, live, least + own,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + own : most);
  return TRUE;
}

gboolean query(GstPad* pad, GstObject* parent, GstQuery* query) {
  Element& state = stateOf(parent);
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type == GST_QUERY_CAPS) return queryCaps(state, pad, query);
  if (type == GST_QUERY_LATENCY && pad == state.source) return queryLatency(state, query);
  if (type == GST_QUERY_DRAIN && pad == state.sink) {
    state.stream(GST_FLOW_ERROR, [](Segmenter& segmenter) { return segmenter.drain(); });
  }
  if (type == GST_QUERY_ALLOCATION && pad == state.sink) {
    // Buffers that pass through must suit downstream. Others only have to suit us.
    if (state.options.get().output == Output::Meta) return gst_pad_peer_query(state.source, query);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return TRUE;
  }
  return gst_pad_query_default(pad, parent, query);
}

GstStateChangeReturn changeState(GstElement* element, GstStateChange transition) {
  Element& state = stateOf(element);
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    state.segmenter.emplace(element, state.source, state.options, state.lateness, state.lag);
    state.options.update([](Options& options) { options.stats = {}; });
    state.frameTime = kUsualFrame;
    state.lastTime = GST_CLOCK_TIME_NONE;
  }
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_govos_parent_class)->change_state(element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) state.segmenter.reset();
  return result;
}

}  // namespace
}  // namespace govos

static void gst_govos_class_init(GstGovosClass* klass) {
  using namespace govos;
  GST_DEBUG_CATEGORY_INIT(gst_govos_debug, "govos", 0, "Moving object segmentation");
  addProperties(bindState<GstGovos>(klass));
  gst_element_class_set_static_metadata(&klass->parent, "Moving object segmentation",
                                        "Filter/Analyzer/Video",
                                        "Finds the mask of the main moving object", kAuthors);
  addVideoPads(&klass->parent);
  klass->parent.change_state = changeState;
}

static void gst_govos_init(GstGovos* self) {
  using namespace govos;
  self->state = new Element;
  Element& state = *self->state;
  state.self = &self->parent;
  state.sink = addPad(state.self, "sink", query, sinkEvent, chain);
  state.source = addPad(state.self, "src", query, sourceEvent);
}
