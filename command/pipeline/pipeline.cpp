#include "pipeline/pipeline.h"

#include <gst/pbutils/pbutils.h>

#include <algorithm>

#include "guard.h"
#include "media/ffmpeg.h"
#include "messages.h"

G_BEGIN_DECLS
GST_PLUGIN_STATIC_DECLARE(govos);
G_END_DECLS

namespace govos {
namespace {

template <typename T>
void destroy(gpointer object) {
  delete static_cast<T*>(object);
}

std::string oneLine(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text;
}

std::string causeOf(GstMessage* message) {
  GError* raw = nullptr;
  gchar* rawDetail = nullptr;
  gst_message_parse_error(message, &raw, &rawDetail);
  const Owned<GError, g_error_free> error(raw);
  const Text detail(rawDetail);
  std::string cause = error->message;
  // GStreamer's own texts are general, and leave the cause to the detail's last line.
  const std::string more = detail ? detail.get() : "";
  if (const auto line = more.rfind('\n'); line != std::string::npos && line + 1 < more.size()) {
    cause += " (" + more.substr(line + 1) + ")";
  }
  return oneLine(cause);
}

}  // namespace

void initGStreamer() {
  gst_init(nullptr, nullptr);
  gst_pb_utils_init();
  captureFfmpegLog();
  GST_PLUGIN_STATIC_REGISTER(govos);
}

void setProperty(GstElement* element, const std::string& name, const std::string& value) {
  const std::string owner = GST_OBJECT_NAME(gst_element_get_factory(element));
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  if (spec == nullptr || (spec->flags & G_PARAM_WRITABLE) == 0) {
    throw Error(owner + " has no property \"" + name + "\" to set.");
  }
  GValue parsed = G_VALUE_INIT;
  const Owned<GValue, g_value_unset> release(g_value_init(&parsed, spec->value_type));
  if (spec->value_type == G_TYPE_STRING) {
    g_value_set_string(&parsed, value.c_str());
  } else if (!gst_value_deserialize(&parsed, value.c_str()) ||
             g_param_value_validate(spec, &parsed)) {
    throw Error("\"" + value + "\" is not a value for " + owner + "'s " + name + ".");
  }
  g_object_set_property(G_OBJECT(element), name.c_str(), &parsed);
}

void addProbe(GstPad* pad, GstPadProbeType type, Probe probe) {
  gst_pad_add_probe(
      pad, type,
      [](GstPad*, GstPadProbeInfo* info, gpointer data) {
        return (*static_cast<Probe*>(data))(info);
      },
      new Probe(std::move(probe)), destroy<Probe>);
}

void addProbe(GstElement* element, const char* pad, GstPadProbeType type, Probe probe) {
  addProbe(ObjectRef<GstPad>(gst_element_get_static_pad(element, pad)).get(), type,
           std::move(probe));
}

void link(GstElement* from, GstElement* to, const char* pad) {
  if (gst_element_link_pads(from, nullptr, to, pad)) return;
  throw Error(std::string("Cannot link ") + GST_OBJECT_NAME(from) + " to " + GST_OBJECT_NAME(to) +
              ".");
}

GstClockTime runningTimeOf(GstSample* sample) {
  const GstSegment* segment = gst_sample_get_segment(sample);
  const GstClockTime time = GST_BUFFER_PTS(gst_sample_get_buffer(sample));
  return segment->format == GST_FORMAT_TIME
             ? gst_segment_to_running_time(segment, GST_FORMAT_TIME, time)
             : GST_CLOCK_TIME_NONE;
}

void keepWarning(GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_WARNING) return;
  GError* raw = nullptr;
  gst_message_parse_warning(message, &raw, nullptr);
  warn(Owned<GError, g_error_free>(raw)->message);
}

Pipeline::Pipeline() : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))) {}

GstElement* Pipeline::add(const char* factory, Properties properties) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr)
    throw Error(std::string("The GStreamer element ") + factory + " is not installed.");
  gst_bin_add(GST_BIN(get()), element);
  for (const auto& [name, value] : properties) setProperty(element, name, value);
  return element;
}

GstElement* Pipeline::append(GstElement* from, const char* factory, Properties properties) {
  GstElement* element = add(factory, properties);
  link(from, element);
  return element;
}

GstElement* Pipeline::appendCaps(GstElement* from, const char* caps) {
  return append(from, "capsfilter", {{"caps", caps}});
}

GstElement* Pipeline::appendQueue(GstElement* from) {
  return append(from, "queue",
                {{"max-size-buffers", "4"}, {"max-size-bytes", "0"}, {"max-size-time", "0"}});
}

GstElement* Pipeline::addProducer(std::function<void(GstAppSrc*)> produce) {
  using Producer = decltype(produce);
  GstAppSrcCallbacks callbacks{};
  callbacks.need_data = [](GstAppSrc* source, guint, gpointer data) {
    guarded(source, false, [&] {
      (*static_cast<Producer*>(data))(source);
      return true;
    });
  };
  GstElement* source = add("appsrc", {{"format", "time"}});
  gst_app_src_set_callbacks(GST_APP_SRC(source), &callbacks, new Producer(std::move(produce)),
                            destroy<Producer>);
  return source;
}

void Pipeline::appendConsumer(GstElement* from, std::function<void(GstSample*)> consume) {
  using Consumer = decltype(consume);
  GstAppSinkCallbacks callbacks{};
  callbacks.new_sample = [](GstAppSink* sink, gpointer data) {
    return guarded(sink, GST_FLOW_ERROR, [&] {
      const SampleRef sample(gst_app_sink_pull_sample(sink));
      if (sample) (*static_cast<Consumer*>(data))(sample.get());
      return GST_FLOW_OK;
    });
  };
  gst_app_sink_set_callbacks(GST_APP_SINK(append(from, "appsink", {{"sync", "false"}})), &callbacks,
                             new Consumer(std::move(consume)), destroy<Consumer>);
}

void Pipeline::throwIfFailed() const {
  const ObjectRef<GstBus> bus(gst_element_get_bus(get()));
  if (const MessageRef message{gst_bus_pop_filtered(bus.get(), GST_MESSAGE_ERROR)})
    throw Error(causeOf(message.get()));
}

void Pipeline::run(const Watcher& watcher) {
  const ObjectRef<GstBus> bus(gst_element_get_bus(get()));
  const bool started = gst_element_set_state(get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
  std::string missing;
  for (;;) {
    const MessageRef message(gst_bus_timed_pop(bus.get(), 100 * GST_MSECOND));
    if (watcher.tick) watcher.tick();
    if (!message && !started) throw Error("The pipeline did not start.");
    if (!message) continue;
    if (gst_is_missing_plugin_message(message.get())) {
      missing = Text(gst_missing_plugin_message_get_description(message.get())).get();
    }
    const GstMessageType type = GST_MESSAGE_TYPE(message.get());
    if (type == GST_MESSAGE_ERROR) {
      throw Error(causeOf(message.get()) +
                  (missing.empty() ? "" : " Not installed: " + missing + "."));
    }
    if (type == GST_MESSAGE_LATENCY) gst_bin_recalculate_latency(GST_BIN(get()));
    if (watcher.message) watcher.message(message.get());
    if (type == GST_MESSAGE_EOS) return stop();
  }
}

}  // namespace govos
