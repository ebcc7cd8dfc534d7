#include "segmenter.h"

#include <cstring>
#include <utility>

#include "base/stopwatch.h"
#include "engine/limits.h"
#include "guard.h"
#include "holding.h"

#define GST_CAT_DEFAULT gst_govos_debug

namespace govos {
namespace {

bool endsChains(GstEventType type) {
  return type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE || type == GST_EVENT_SEGMENT ||
         type == GST_EVENT_STREAM_START || type == GST_EVENT_STREAM_GROUP_DONE ||
         type == GST_EVENT_GAP;
}

}  // namespace

Segmenter::Segmenter(GstElement* element, GstPad* source, Shared<Options>& options,
                     LatenessTimer& lateness, LagMeter& lag)
    : element_(element), source_(source), options_(options), lateness_(lateness), lag_(lag) {
  lag_.restart();
  // These are slow the first time, and a live stream would start late.
  const EngineOptions wanted = options.get().engine;
  loadModels(wanted);
  try {
    openDevice(wanted);
  } catch (const std::exception& error) {
    GST_INFO_OBJECT(element_, "the first frame will fail: %s", error.what());
  }
}

void Segmenter::loadModels(const EngineOptions& options) {
  try {
    networks_ = Networks(options.settings, ExtraSettings(options.extras));
    if (networks_.trunk && !networks_.trunk->log().empty())
      GST_INFO_OBJECT(element_, "the trunk runs on the CPU: %s", networks_.trunk->log().c_str());
  } catch (const std::exception& error) {
    // The engine tries again, and knows whether this is an error.
    GST_INFO_OBJECT(element_, "no models: %s", error.what());
  }
}

std::unique_ptr<Backend> Segmenter::openDevice(const EngineOptions& options) {
  if (options.backend == BackendChoice::Cuda)
    return devices_.open(options.extras.cudaDevice, false);
  try {
    if (options.backend == BackendChoice::Auto)
      return devices_.open(options.extras.cudaDevice, true);
  } catch (const Error& error) {
    GST_INFO_OBJECT(element_, "using the CPU: %s", error.what());
  }
  return nullptr;
}

GstFlowReturn Segmenter::take(GstPad* sink, BufferRef buffer) {
  if (!caps_) return GST_FLOW_NOT_NEGOTIATED;
  if (lag_.arrive(sink, segment_, buffer.get()) > 0) lateness_.noteLateness();
  const Options options = options_.get();
  const EngineOptions& wanted = options.engine;
  const bool stale = !engine_ || wanted != engineOptions_;
  GstFlowReturn result = std::exchange(pending_, GST_FLOW_OK);
  if (result == GST_FLOW_OK && stale && breaksChains(wanted)) result = drain();
  if (result != GST_FLOW_OK && result != GST_FLOW_NOT_LINKED) return result;
  if (stale) configure(options);
  push(std::move(buffer), options);
  // Repeats, and the frames before a cut, are ready early. A sink would block on them until their
  // time, and the work on as many frames would then fall between two outputs.
  return sendReady(late_ ? std::max(wanted.settings.lookahead, 0) : 0);
}

void Segmenter::push(BufferRef buffer, const Options& options) {
  const Stopwatch stopwatch(stats_.seconds);
  const Settings& settings = options.engine.settings;
  if (settings.lookahead != 0) buffer = holdable(std::move(buffer));
  const bool spools = settings.lookahead == kWholeShot && settings.method == Method::Anchored;
  std::size_t bytes = 0;
  bool reused = false;
  {
    InputFrame input(info_, buffer.get());
    join(input);
    const double interval = static_cast<double>(intervalBefore(buffer.get())) / GST_SECOND;
    engine_->describeStream(input.visible(), 1 / interval);
    const GstClockTime time =
        segment_.format == GST_FORMAT_TIME
            ? gst_segment_to_stream_time(&segment_, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer.get()))
            : GST_CLOCK_TIME_NONE;
    chooser_.offer(options.request, time, frameTimeOf(info_), input.visible(), *engine_);
    if (input.flow().skipped) lateness_.noteLateness();
    late_ = lateness_.isLate(static_cast<Seconds>(interval));
    engine_->setHurried(late_);
    if (spools) bytes = std::exchange(input.frame().heldBytes, 0);
    engine_->push(input.frame());
    reused = input.flow().skipped && input.frame().skip;
  }
  const std::size_t budget = spools ? ShotBudget(settings).pictures : SIZE_MAX;
  queue_.push_back({frames_.put(std::move(buffer), bytes, budget), reused});
}

GstClockTime Segmenter::intervalBefore(GstBuffer* buffer) {
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime before = std::exchange(lastTime_, time);
  const GstClockTime stated = frameTimeOf(info_);
  if (!GST_CLOCK_TIME_IS_VALID(time) || !GST_CLOCK_TIME_IS_VALID(before) || time <= before)
    return stated;
  // Containers round their times, and cameras jitter. Neither should change a mask.
  const GstClockTime interval = time - before;
  const bool usual =
      info_.fps_n > 0 && interval > stated - stated / 4 && interval < stated + stated / 4;
  return usual ? stated : interval;
}

bool Segmenter::breaksChains(const EngineOptions& wanted) const {
  return wanted.settings != engineOptions_.settings || wanted.backend != engineOptions_.backend ||
         engineOptions_.extras.breaksFor(wanted.extras);
}

void Segmenter::configure(const Options& options) {
  const EngineOptions& wanted = options.engine;
  const auto extrasAfter = [&](guint64 ids) {
    ExtraSettings::State state = wanted.extras;
    state.objects.earlierIds = ids;
    return ExtraSettings(state);
  };
  const ExtraSettings extras = extrasAfter(earlierIds_);
  Settings settings = wanted.settings;
  if (wanted.backend == BackendChoice::Reference) settings.backend = CpuBackend::Reference;
  if (breaksChains(wanted)) loadModels(wanted);
  const bool moves = wanted.backend != engineOptions_.backend ||
                     wanted.extras.cudaDevice != engineOptions_.extras.cudaDevice;
  std::unique_ptr<Backend> device = moves ? openDevice(wanted) : nullptr;
  // An engine keeps the GPU that it has started with, or does without.
  if (!engine_ || (moves && (device || onDevice_)) || !engine_->reconfigure(settings, extras)) {
    engine_.reset();
    if (!moves) device = openDevice(wanted);
    onDevice_ = device != nullptr;
    engine_.emplace(settings, extrasAfter(lastId_), std::move(device));
    engine_->watchProgress([this](double share) {
      if (options_.get().postMessages) announcer_.sayProgress(share);
      return !GST_PAD_IS_FLUSHING(source_) && !(host_.givesUp && host_.givesUp());
    });
    announcer_.dismiss();
    earlierIds_ = lastId_;
    chooser_.resume(options.request, *engine_);
    stats_ = {};
  }
  if (!extras.identities()) announcer_.dismiss();
  engineOptions_ = wanted;
  const Report& report = engine_->report();
  if (!report.warning().empty() && !std::exchange(warnedOfModels_, true)) {
    GST_ELEMENT_WARNING(element_, RESOURCE, NOT_FOUND, ("%s", report.warning().c_str()), (nullptr));
  }
  stats_.backend = engine_->backendName();
  stats_.appearance = report.appearance();
  stats_.inferenceProvider = report.inferenceProvider();
  options_.update([this](Options& shared) { shared.stats = stats_; });
}

void Segmenter::join(InputFrame& input) {
  const GovosFlow& flow = input.flow();
  const Rect area = input.frame().picture.region;
  const bool comparable = std::exchange(lastArea_, area) == area && lastFrame_ != 0;
  const bool again = comparable && flow.frame == lastFrame_;
  const bool follows = comparable && flow.previous == lastFrame_ && !flow.skipped;
  const bool dropped = comparable && !again && !follows && (flow.previous != 0 || flow.skipped);
  if (follows) input.link();
  input.frame().skip = again;
  // The next flow starts at the frame that a skipped one stands for, which here never came.
  lastFrame_ = flow.skipped && !again ? 0 : flow.frame;

  if (dropped || (again && !flow.skipped)) {
    warnOnce(warned_,
             "Frames were dropped or duplicated between govosflow and govos, so flow "
             "chains break there. Put govosflow after any videorate or leaky queue.");
  }
}

bool Segmenter::take(EventRef event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (type == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event.get(), &caps);
    return setCaps(caps);
  }
  if (type == GST_EVENT_FLUSH_STOP) {
    discard();
  } else if (endsChains(type)) {
    // The event goes on even if the drain fails: downstream may be waiting for it.
    pending_ = guarded(element_, GST_FLOW_ERROR, [this] { return drain(); });
    if (pending_ == GST_FLOW_ERROR) {
      discard();
      pending_ = GST_FLOW_ERROR;
    }
    // No buffer follows that could carry the failure upstream.
    if (type == GST_EVENT_EOS && pending_ == GST_FLOW_NOT_NEGOTIATED)
      GST_ELEMENT_FLOW_ERROR(element_, pending_);
    if (pending_ >= GST_FLOW_EOS) pending_ = GST_FLOW_OK;
    if (type == GST_EVENT_EOS) announcer_.finish();
    if (type == GST_EVENT_EOS && chooser_.waiting() && pending_ == GST_FLOW_OK)
      warnOnce(warnedOfChoice_,
               "The stream ended before a time of select, so nothing was chosen there.");
    lastTime_ = GST_CLOCK_TIME_NONE;
    lag_.restart();
    if (type == GST_EVENT_SEGMENT) gst_event_copy_segment(event.get(), &segment_);
    if (type == GST_EVENT_STREAM_START) discard();
  }
  if (queue_.empty()) return gst_pad_push_event(source_, event.release());
  queue_.push_back({.event = std::move(event)});
  return true;
}

bool Segmenter::setCaps(GstCaps* caps) {
  if (caps_ && gst_caps_is_equal(caps, caps_.get())) return true;
  if (const GstFlowReturn result = drain(); result < GST_FLOW_EOS) pending_ = result;
  caps_.reset();
  info_ = parseCaps(caps);
  caps_.reset(gst_caps_ref(caps));
  gst_pad_check_reconfigure(source_);
  if (outlet_.negotiate(source_, caps, options_.get().output)) return true;
  gst_pad_mark_reconfigure(source_);
  return false;
}

GstFlowReturn Segmenter::drain() {
  if (queue_.empty()) return GST_FLOW_OK;
  {
    const Stopwatch stopwatch(stats_.seconds);
    engine_->drain();
  }
  return sendReady();
}

void Segmenter::discard() {
  for (const Held& held : queue_) {
    // Sticky events describe the stream, and outlive a flush.
    if (held.event && GST_EVENT_IS_STICKY(held.event.get()))
      gst_pad_store_sticky_event(source_, held.event.get());
  }
  queue_.clear();
  frames_.clear();
  if (engine_) engine_->reset();
  lastFrame_ = 0;
  pending_ = GST_FLOW_OK;
}

GstFlowReturn Segmenter::sendReady(int kept) {
  GstFlowReturn result = GST_FLOW_OK;
  while (!queue_.empty() &&
         (queue_.front().event || (engine_->ready() && std::ssize(queue_) > kept))) {
    Held held = std::move(queue_.front());
    queue_.pop_front();
    if (held.event) {
      gst_pad_push_event(source_, held.event.release());
      continue;
    }
    result = send(std::move(held));
    // An unlinked pad may be linked again. After anything else, downstream wants no more.
    if (result != GST_FLOW_OK && result != GST_FLOW_NOT_LINKED) discard();
  }
  return result;
}

GstFlowReturn Segmenter::send(Held held) {
  const Options options = options_.get();
  if ((gst_pad_check_reconfigure(source_) || options.output != outlet_.output()) &&
      !outlet_.negotiate(source_, caps_.get(), options.output)) {
    gst_pad_mark_reconfigure(source_);
    return GST_PAD_IS_FLUSHING(source_) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  if (options.output == Output::Labels && !engineOptions_.extras.objects.identities)
    throw Error("output=labels needs identities=true.");
  counter_.setLines(options.lines);
  if (!options.lines.empty() && !engineOptions_.extras.objects.identities)
    throw Error("lines needs identities=true.");
  Findings findings;
  BufferRef output;
  {
    const Stopwatch stopwatch(stats_.seconds);
    BufferRef buffer = frames_.take(std::move(held.frame));
    findings = find(buffer.get(), held.reused, options.style);
    count(findings);
    chooser_.noteResult(findings, options.style.invert);
    output = outlet_.compose(std::move(buffer), findings);
  }
  if (engine_->report().overflowed())
    warnOnce(warnedOfCrowd_, "There are more than 255 objects. Only the largest have identities.");
  ++stats_.frames;
  stats_.reused += held.reused ? 1 : 0;
  stats_.stages = engine_->times();
  stats_.keyFrames = engine_->report().keyFrames();
  stats_.networkSeconds = engine_->report().networkSeconds();
  options_.update([this](Options& shared) { shared.stats = stats_; });
  if (options.postMessages) announcer_.announce(momentOf(output.get()), findings);
  announcer_.sayCrossings(momentOf(output.get()), findings);
  return gst_pad_push(source_, output.release());
}

Findings Segmenter::find(GstBuffer* buffer, bool reused, const MaskStyle& style) {
  InputFrame input(info_, buffer);
  const Rect whole = input.described();
  const Rect inner = input.frame().picture.region;
  Findings findings{.described = whole, .reused = reused};
  const auto open = [&](BufferRef& picture, std::optional<MappedFrame>& mapped, int blank) {
    picture = masks_.takeFrame(GST_VIDEO_FORMAT_GRAY8, whole.size());
    MaskView view = mapped.emplace(picture.get(), GST_MAP_READWRITE).pixels();
    // Bars, and the padding of rows.
    for (int y = 0; y < whole.height; ++y) {
      const int first = inner == whole ? whole.width : 0;
      std::memset(view.data + y * view.stride + first, blank, view.stride - first);
    }
    view.data += (inner.y - whole.y) * view.stride + (inner.x - whole.x);
    view.size = inner.size();
    return view;
  };
  std::array<std::optional<MappedFrame>, 2> mapped;
  const MaskView mask = open(findings.mask, mapped[0], style.invert ? 255 : 0);
  const MaskView labels =
      engineOptions_.extras.objects.identities ? open(findings.labels, mapped[1], 0) : MaskView{};
  findings.object = engine_->pull(input.frame(), mask, style, labels);

  const Report& report = engine_->report();
  const auto renumber = [&](std::span<const Instance> from, std::vector<FoundObject>& to) {
    for (const Instance& instance : from) {
      to.push_back({instance, report.classOf(instance)});
      lastId_ = std::max<guint64>(lastId_, to.back().id += earlierIds_);
    }
  };
  renumber(report.instances(), findings.instances);
  renumber(report.left(), findings.left);
  findings.runningTime = momentOf(buffer).running;
  for (const Instance& instance : report.entered())
    firstSeen_[instance.label] = findings.runningTime;
  for (const Instance& instance : report.instances())
    findings.firstSeen.push_back(firstSeen_[instance.label]);
  findings.chosen = report.chosen();
  findings.unconfirmed = copyUnconfirmed(inner, whole);
  findings.trueAlpha =
      engineOptions_.settings.preset >= Preset::Quality && style.feather == 0 && !late_;
  return findings;
}

/// The engine's mask covers `inner`, and the copy `whole`.
BufferRef Segmenter::copyUnconfirmed(Rect inner, Rect whole) {
  const MaskView from = engine_->report().unconfirmed();
  if (from.data == nullptr) return nullptr;
  const auto columns = [&](int pixels) { return pixels * from.size.width / inner.width; };
  const auto rows = [&](int pixels) { return pixels * from.size.height / inner.height; };
  BufferRef copy =
      smallMasks_.takeFrame(GST_VIDEO_FORMAT_GRAY8, {columns(whole.width), rows(whole.height)});
  const MappedFrame mapped(copy.get(), GST_MAP_WRITE);
  const MaskView to = mapped.pixels();
  std::memset(to.data, 0, to.stride * to.size.height);
  std::uint8_t* corner = to.data + rows(inner.y - whole.y) * to.stride + columns(inner.x - whole.x);
  for (int y = 0; y < from.size.height; ++y)
    std::memcpy(corner + y * to.stride, from.data + y * from.stride, from.size.width);
  return copy;
}

void Segmenter::count(Findings& findings) {
  counter_.place(findings.described);
  for (const FoundObject& object : findings.left) counter_.forget(object.id);
  for (const FoundObject& object : findings.instances) counter_.follow(object, findings.crossings);
  findings.lines = counter_.lines();
}

void Segmenter::warnOnce(bool& warned, const char* text) {
  if (!std::exchange(warned, true))
    GST_ELEMENT_WARNING(element_, STREAM, FAILED, ("%s", text), (nullptr));
}

Announcer::Moment Segmenter::momentOf(GstBuffer* buffer) const {
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime running = segment_.format == GST_FORMAT_TIME
                                   ? gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, time)
                                   : GST_CLOCK_TIME_NONE;
  return {time, running, frameTimeOf(info_)};
}

}  // namespace govos
