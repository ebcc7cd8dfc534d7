/* govosflow attaches optical flow to each frame: from the frame before to it, and back. It leaves
 * the pixels alone and holds no frame.
 *
 *   gst-launch-1.0 videotestsrc pattern=ball ! govosflow ! govosoverlay mode=flow ! videoconvert !
 * autovideosink
 */
#include <gst/base/gstbasetransform.h>

#include <atomic>
#include <utility>

#include "base/effort.h"
#include "elements.h"
#include "flow_import.h"
#include "govos/flow.h"
#include "guard.h"
#include "image/bars.h"
#include "lag_meter.h"
#include "properties.h"

GST_DEBUG_CATEGORY_STATIC(gst_govos_flow_debug);
#define GST_CAT_DEFAULT gst_govos_flow_debug

namespace govos {
namespace {

// Flow across a longer gap than this is of little use.
constexpr GstClockTimeDiff kMostSkipped = 7;
// Of a frame's time. govos needs the rest.
constexpr double kFlowShare = 0.4;

struct FlowOptions {
  Preset preset = Preset::Balanced;
  int threads = 0;
  FlowFiles files;
};

/// Unique in the process, so that govos also notices a switch between two streams.
guint64 nextFrameNumber() {
  static std::atomic<guint64> last{0};
  return ++last;
}

/// Everything here belongs to the streaming thread.
class FlowStream {
 public:
  void setInfo(const GstVideoInfo& info) {
    if (info_.finfo != nullptr && gst_video_info_is_equal(&info, &info_)) return;
    info_ = info;
    last_ = 0;
  }

  /// The next frame doesn't follow the last one.
  void jump() { jumped_ = true; }

  void attach(GstBuffer* buffer, const GstSegment& segment, const FlowOptions& options,
              GstClockTimeDiff lateness) {
    const bool restarted = std::exchange(jumped_, false);
    const bool jumped = restarted || isDiscontinuous(buffer, segment);
    import_.advance(buffer, segment, info_, jumped);
    // Files hold no flow across dropped frames. Ours does, and govos sees whether it is a cut.
    if (restarted || (jumped && (options.files.wanted() || !followsSoon(buffer)))) last_ = 0;
    lastTime_ = GST_BUFFER_PTS(buffer);
    if (lateness > 0) lateness_.noteLateness();
    const double interval = static_cast<double>(frameTimeOf(info_)) / GST_SECOND;
    const bool late = lateness_.isLate(static_cast<Seconds>(interval));
    const MappedFrame frame(info_, buffer);
    Picture picture = frame.picture();
    if (!options.files.wanted()) picture.region = bars_.inner(picture);
    if (std::exchange(area_, picture.region) != picture.region) last_ = 0;

    GovosFlow flow{};
    flow.area = toRectangle(area_);
    BufferRef forward;
    BufferRef backward;
    Size size;
    if (options.files.wanted()) {
      estimator_.reset();
      if (last_ != 0) size = import_.read(options.files, fields_, forward, backward);
    } else if (last_ != 0 && skipped_ < framesToSkip(lateness)) {
      ++skipped_;
      flow.skipped = TRUE;
    } else {
      skipped_ = 0;
      size = estimate(picture, options, effort_.choose(late, kFlowShare * interval), forward,
                      backward);
    }
    flow.previous = forward ? last_ : 0;
    if (!flow.skipped) last_ = nextFrameNumber();
    flow.frame = last_;
    flow.forward = forward.get();
    flow.backward = backward.get();
    flow.field_width = size.width;
    flow.field_height = size.height;
    govos_buffer_set_flow(buffer, &flow);
  }

 private:
  /// Without timestamps, the pictures alone decide.
  [[nodiscard]] bool followsSoon(GstBuffer* buffer) const {
    const GstClockTime time = GST_BUFFER_PTS(buffer);
    if (!GST_CLOCK_TIME_IS_VALID(time) || !GST_CLOCK_TIME_IS_VALID(lastTime_)) return true;
    return time >= lastTime_ &&
           time - lastTime_ <=
               std::max<GstClockTime>(GST_SECOND, kMostSkipped * frameTimeOf(info_));
  }

  [[nodiscard]] GstClockTimeDiff framesToSkip(GstClockTimeDiff lateness) const {
    if (lateness <= 0) return 0;
    return std::min(1 + lateness / static_cast<GstClockTimeDiff>(frameTimeOf(info_)), kMostSkipped);
  }

  Size estimate(const Picture& picture, const FlowOptions& options, Effort effort,
                BufferRef& forward, BufferRef& backward) {
    const std::pair wanted{options.preset, options.threads};
    if (std::exchange(madeFor_, wanted) != wanted || !estimator_) {
      estimator_.emplace(options.preset, options.threads);
    }
    if (!estimator_->push(picture) || last_ == 0) return {};
    const Size size = estimator_->fieldSize();
    forward = fields_.take(2 * sizeof(float) * size.area());
    backward = fields_.take(2 * sizeof(float) * size.area());
    estimator_->setCoarse(allowanceOf(effort).gridDivisor > 1);
    effort_.time([&] {
      estimator_->estimate(MappedFloats(forward.get(), size, GST_MAP_WRITE).data(),
                           MappedFloats(backward.get(), size, GST_MAP_WRITE).data());
    });
    return size;
  }

  GstVideoInfo info_{};
  BarFinder bars_;
  Rect area_;
  std::optional<FlowEstimator> estimator_;
  std::pair<Preset, int> madeFor_{};
  FlowImport import_;
  BufferSource fields_;
  guint64 last_ = 0;  // The frame that the next flow starts from; 0 if there is none.
  GstClockTime lastTime_ = GST_CLOCK_TIME_NONE;
  bool jumped_ = true;
  int skipped_ = 0;
  LatenessTimer lateness_;
  EffortControl effort_;
};

struct FlowElement {
  Shared<FlowOptions> options;
  std::atomic<GstClockTimeDiff> lateness{0};  // From the latest QoS event.
  LagMeter lag;
  std::optional<FlowStream> stream;  // Between start and stop.
};

}  // namespace
}  // namespace govos

struct GstGovosFlow {
  GstBaseTransform parent;
  govos::FlowElement* state;
};

struct GstGovosFlowClass {
  GstBaseTransformClass parent;
  govos::PropertyTable<govos::FlowOptions>* properties;
};

G_DEFINE_TYPE(GstGovosFlow, gst_govos_flow, GST_TYPE_BASE_TRANSFORM)

namespace govos {
namespace {

FlowElement& stateOf(void* element) {
  return *static_cast<GstGovosFlow*>(element)->state;
}

GstBaseTransformClass* parentClass() {
  return GST_BASE_TRANSFORM_CLASS(gst_govos_flow_parent_class);
}

gboolean start(GstBaseTransform* element) {
  stateOf(element).stream.emplace();
  stateOf(element).lateness = 0;
  return TRUE;
}

gboolean stop(GstBaseTransform* element) {
  stateOf(element).stream.reset();
  return TRUE;
}

gboolean setCaps(GstBaseTransform* element, GstCaps* caps, GstCaps* /*same*/) {
  return guarded(element, FALSE, [&] {
    stateOf(element).stream->setInfo(parseCaps(caps));
    return TRUE;
  });
}

gboolean sinkEvent(GstBaseTransform* element, GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_SEGMENT || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
    GST_DEBUG_OBJECT(element, "chains break at %s", GST_EVENT_TYPE_NAME(event));
    stateOf(element).stream->jump();
    stateOf(element).lag.restart();
    stateOf(element).lateness = 0;
  }
  return parentClass()->sink_event(element, event);
}

gboolean sourceEvent(GstBaseTransform* element, GstEvent* event) {
  if (const auto lateness = latenessOf(event)) stateOf(element).lateness = *lateness;
  stateOf(element).lag.notice(event);
  return parentClass()->src_event(element, event);
}

GstFlowReturn transform(GstBaseTransform* element, GstBuffer* buffer) {
  return guarded(element, GST_FLOW_ERROR, [&] {
    FlowElement& state = stateOf(element);
    const GstClockTimeDiff lag = state.lag.arrive(element->sinkpad, element->segment, buffer);
    state.stream->attach(buffer, element->segment, state.options.get(),
                         std::max(state.lateness.load(), lag));
    return GST_FLOW_OK;
  });
}

/// The base class asks once more when it has pushed the frame.
GstFlowReturn generateOutput(GstBaseTransform* element, GstBuffer** output) {
  if (element->queued_buf == nullptr) stateOf(element).lag.leave(GST_ELEMENT(element));
  return parentClass()->generate_output(element, output);
}

void addProperties(PropertyTable<FlowOptions>& table) {
  table.addEnum({"preset", "Preset", "How much work a frame is worth"}, GOVOS_MEMBER(preset),
                presetType());
  table.addNumber({"threads", "Threads", "Threads to use (0 = one for each usable core, up to 8)"},
                  GOVOS_MEMBER(threads), 0, 64);
  table.addText({"forward-location", "Forward location",
                 "Pattern of .flo files to read in place of computing flow; file n leads from "
                 "frame n to n+1"},
                GOVOS_MEMBER(files.forward));
  table.addText({"backward-location", "Backward location",
                 "Pattern of .flo files for the other direction; file n leads from frame n to n-1"},
                GOVOS_MEMBER(files.backward));
  table.addNumber({"start-index", "Start index", "The number of the first frame in those patterns"},
                  GOVOS_MEMBER(files.startIndex), 0, G_MAXINT);
}

}  // namespace
}  // namespace govos

static void gst_govos_flow_class_init(GstGovosFlowClass* klass) {
  using namespace govos;
  GST_DEBUG_CATEGORY_INIT(gst_govos_flow_debug, "govosflow", 0, "Optical flow");
  addProperties(bindState<GstGovosFlow>(klass));
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(klass), "Optical flow",
                                        "Filter/Analyzer/Video",
                                        "Attaches forward and backward optical flow", kAuthors);
  addVideoPads(GST_ELEMENT_CLASS(klass));
  klass->parent.start = start;
  klass->parent.stop = stop;
  klass->parent.set_caps = setCaps;
  klass->parent.sink_event = sinkEvent;
  klass->parent.src_event = sourceEvent;
  klass->parent.generate_output = generateOutput;
  klass->parent.transform_ip = transform;
}

static void gst_govos_flow_init(GstGovosFlow* self) {
  self->state = new govos::FlowElement;
  gst_base_transform_set_in_place(&self->parent, TRUE);
}
