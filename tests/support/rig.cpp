#include "rig.h"

namespace govos::test {
namespace {

// Only a hang takes this long.
constexpr int kPatienceSeconds = 120;

/// gst_harness_new_parse() might take an unlinked prior pad for the input.
GstHarness* harnessAround(const std::string& line) {
  const ObjectRef<GstElement> bin(GST_ELEMENT(gst_object_ref_sink(parseBin(line))));
  for (const GList* child = GST_BIN_CHILDREN(bin.get()); child != nullptr; child = child->next) {
    for (const char* name : {"sink", "src"}) {
      const ObjectRef<GstPad> pad(gst_element_get_static_pad(GST_ELEMENT(child->data), name));
      if (pad && !gst_pad_is_linked(pad.get()))
        gst_element_add_pad(bin.get(), gst_ghost_pad_new(name, pad.get()));
    }
  }
  return gst_harness_new_with_element(bin.get(), "sink", "src");
}

}  // namespace

Rig::Rig(const std::string& launch) : harness_(harnessAround(launch)) {
  gst_element_set_bus(harness_->element, bus_.get());
  gst_harness_set_drop_buffers(harness_, TRUE);
  addProbe(harness_->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, [this](GstPadProbeInfo* info) {
    const std::lock_guard lock(mutex_);
    Output& output = outputs_.emplace_back();
    if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
      output.buffer.reset(gst_buffer_ref(GST_PAD_PROBE_INFO_BUFFER(info)));
    } else {
      GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
      output.event.reset(gst_event_ref(event));
      if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) ++ends_;
      if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
        GstCaps* caps = nullptr;
        gst_event_parse_caps(event, &caps);
        outputCaps_.reset(gst_caps_ref(caps));
      }
    }
    if (outputCaps_) output.caps.reset(gst_caps_ref(outputCaps_.get()));
    changed_.notify_all();
    return GST_PAD_PROBE_OK;
  });
}

Rig::~Rig() {
  gst_element_set_bus(harness_->element, nullptr);
  messages(GST_MESSAGE_ANY);  // Messages hold references to the elements.
  messages_.clear();
  gst_harness_teardown(harness_);
}

ObjectRef<GstElement> Rig::element(const char* name) const {
  return ObjectRef<GstElement>(gst_bin_get_by_name(GST_BIN(harness_->element), name));
}

bool Rig::send(GstEvent* event) {
  return gst_harness_push_event(harness_, event) != 0;
}

void Rig::startSegment() {
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  send(gst_event_new_segment(&segment));
}

void Rig::flush() {
  send(gst_event_new_flush_start());
  send(gst_event_new_flush_stop(TRUE));
  startSegment();
}

void Rig::setCaps(CapsRef caps) {
  const bool first = !caps_;
  caps_ = std::move(caps);
  send(gst_event_new_caps(caps_.get()));
  if (first) startSegment();
}

GstFlowReturn Rig::push(BufferRef buffer) {
  return gst_harness_push(harness_, buffer.release());
}

GstFlowReturn Rig::push(const cv::Mat& picture) {
  if (!caps_) setCaps(capsFor(picture.size()));
  return push(toBuffer(picture, caps_.get(), next_++));
}

std::vector<GstBuffer*> Rig::finish() {
  std::unique_lock lock(mutex_);
  const int before = ends_;
  lock.unlock();
  send(gst_event_new_eos());
  lock.lock();
  if (!changed_.wait_for(lock, std::chrono::seconds(kPatienceSeconds),
                         [&] { return ends_ > before; })) {
    throw Error("The end of the stream never came out. " + complaints());
  }
  return frames();
}

std::vector<GstBuffer*> Rig::frames() const {
  std::vector<GstBuffer*> frames;
  for (const Output& output : outputs_) {
    if (output.buffer) frames.push_back(output.buffer.get());
  }
  return frames;
}

std::vector<GstMessage*> Rig::messages(GstMessageType type) {
  while (GstMessage* message = gst_bus_pop(bus_.get())) messages_.emplace_back(message);
  std::vector<GstMessage*> found;
  for (const MessageRef& message : messages_) {
    if (GST_MESSAGE_TYPE(message.get()) == type) found.push_back(message.get());
  }
  return found;
}

std::string Rig::complaints(GstMessageType type) {
  std::string texts;
  for (GstMessage* message : messages(type)) {
    const GValue* error = gst_structure_get_value(gst_message_get_structure(message), "gerror");
    texts += std::string(static_cast<const GError*>(g_value_get_boxed(error))->message) + '\n';
  }
  return texts;
}

Masks segment(const std::string& launch, int count, const std::function<cv::Mat(int)>& picture,
              CapsRef caps) {
  Rig rig(launch);
  if (caps) rig.setCaps(std::move(caps));
  for (int i = 0; i < count; ++i) {
    if (rig.push(picture(i)) != GST_FLOW_OK) throw Error("A push failed. " + rig.complaints());
  }
  Masks masks;
  for (GstBuffer* frame : rig.finish()) masks.push_back(maskOf(frame));
  if (std::ssize(masks) != count) throw Error("Frames were lost. " + rig.complaints());
  return masks;
}

Masks segment(const std::string& launch, int count, const Scene& scene, CapsRef caps) {
  return segment(
      launch, count, [&](int i) { return scene.picture(i); }, std::move(caps));
}

double meanJ(const Masks& masks, const std::function<cv::Mat(int)>& truth, int first, int last) {
  if (last < 0) last = static_cast<int>(masks.size());
  double sum = 0;
  for (int i = first; i < last; ++i) sum += regionSimilarity(masks.at(i), truth(i));
  return sum / (last - first);
}

double meanJ(const Masks& masks, const Scene& scene, int first, int last) {
  return meanJ(
      masks, [&](int i) { return scene.mask(i); }, first, last);
}

double meanJ(const Masks& masks, const Masks& others) {
  return meanJ(masks, [&](int i) { return others.at(i); });
}

void Launch::watch(const char* name, std::function<void(GstBuffer*)> visit) const {
  addProbe((*this)[name], "sink", GST_PAD_PROBE_TYPE_BUFFER,
           [visit = std::move(visit)](GstPadProbeInfo* info) {
             visit(GST_PAD_PROBE_INFO_BUFFER(info));
             return GST_PAD_PROBE_OK;
           });
}

bool Launch::reach(GstState state) {
  gst_element_set_state(get(), state);
  return gst_element_get_state(get(), nullptr, nullptr, kPatienceSeconds * GST_SECOND) ==
         GST_STATE_CHANGE_SUCCESS;
}

}  // namespace govos::test
