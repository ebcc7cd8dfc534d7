/* govosoverlay draws what govosflow and govos found, or hides the background.
 *
 *   gst-launch-1.0 videotestsrc pattern=ball ! govosflow ! govos ! govosoverlay mode=outline !
 * videoconvert ! autovideosink
 */
#include <gst/base/gstbasetransform.h>

#include <optional>
#include <utility>

#include "elements.h"
#include "govos/meta.h"
#include "guard.h"
#include "output/hiding_area.h"
#include "output/overlay.h"
#include "properties.h"
#include "video.h"

GST_DEBUG_CATEGORY_STATIC(gst_govos_overlay_debug);
#define GST_CAT_DEFAULT gst_govos_overlay_debug

namespace govos {
namespace {

enum class Mode { Tint, Outline, Box, Flow, Blur, Colour, Objects, Pixelate, Conceal };
enum class Concealment { Fill, Blur };

constexpr std::array kModes{
    choice(Mode::Tint, "tint", "Tint the object"),
    choice(Mode::Outline, "outline", "Draw its outline"),
    choice(Mode::Box, "box", "Draw its box"),
    choice(Mode::Flow, "flow", "Show the flow, on the usual colour wheel"),
    choice(Mode::Blur, "blur", "Blur the background"),
    choice(Mode::Colour, "color", "Replace the background"),
    choice(Mode::Objects, "objects", "Give each object its own colour, and write its id and class"),
    choice(Mode::Pixelate, "pixelate", "Hide the objects behind large blocks"),
    choice(Mode::Conceal, "conceal", "Hide the objects as conceal-by says"),
    GEnumValue{}};
constexpr std::array kConcealments{
    choice(Concealment::Fill, "fill", "Paint them in the colour"),
    choice(Concealment::Blur, "blur", "Blur them beyond recognition"), GEnumValue{}};

struct OverlayOptions {
  Mode mode = Mode::Tint;
  guint colour = 0x00FF00;
  double opacity = 0.5;
  int blurRadius = 32;
  Concealment concealment = Concealment::Fill;
  double margin = 0.05;
  int threads = 0;
  std::shared_ptr<GstSample> background;

  [[nodiscard]] Rgb rgb() const {
    const auto part = [this](int shift) {
      return static_cast<float>(colour >> shift & 255U) / 255;
    };
    return {part(16), part(8), part(0)};
  }
};

struct OverlayElement {
  Shared<OverlayOptions> options;
  // The streaming thread's.
  GstVideoInfo info{};
  std::optional<Overlay> overlay;
  HidingArea hiding;
  int threads = 0;
};

void drawFlow(Overlay& overlay, const MappedFrame& frame, GstBuffer* buffer) {
  GovosFlow flow{};
  if (!govos_buffer_get_flow(buffer, &flow)) {
    throw Error("A frame has no optical flow. Add govosflow before govosoverlay.");
  }
  const Picture canvas = frame.pictureWithin(toRect(flow.area));
  if (flow.previous == 0) {
    constexpr std::array<float, 2> kStill{};
    return overlay.showFlow(canvas, {kStill.data(), {1, 1}});
  }
  const MappedFloats field(flow.forward, {flow.field_width, flow.field_height}, GST_MAP_READ);
  overlay.showFlow(canvas, field.field());
}

void drawBoxes(Overlay& overlay, const Picture& canvas, GstBuffer* buffer, Rgb colour) {
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             buffer, &state, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)) {
    const auto* box = reinterpret_cast<GstVideoRegionOfInterestMeta*>(meta);
    if (box->roi_type != g_quark_from_static_string(GOVOS_ROI_TYPE)) continue;
    overlay.frame(canvas,
                  {static_cast<int>(box->x), static_cast<int>(box->y), static_cast<int>(box->w),
                   static_cast<int>(box->h)},
                  colour);
  }
}

void drawObjects(Overlay& overlay, const Picture& canvas, GstBuffer* buffer, float opacity) {
  GstBuffer* labels = govos_buffer_get_labels(buffer);
  if (labels == nullptr) throw Error("mode=objects needs identities=true on govos.");
  const MappedFrame mapped(labels);
  const GstStructure* fields = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  GovosInstance object{};
  for (guint k = 0; govos_structure_get_nth_instance(fields, k, &object) != 0; ++k) {
    overlay.mark(canvas, mapped.pixels(), object.label, toRect(object.box), object.id,
                 govos_structure_get_nth_class(fields, k), opacity);
  }
}

void hideBackground(Overlay& overlay, const Picture& canvas, const Picture& mask,
                    const OverlayOptions& options) {
  GstSample* sample = options.background.get();
  if (sample == nullptr) return overlay.fillBackground(canvas, mask, options.rgb());
  GstCaps* caps = gst_sample_get_caps(sample);
  const ObjectRef<GstPadTemplate> formats(
      GST_PAD_TEMPLATE(gst_object_ref_sink(videoTemplate("sink", GST_PAD_SINK))));
  if (caps == nullptr || gst_sample_get_buffer(sample) == nullptr || !gst_caps_is_fixed(caps) ||
      !gst_caps_can_intersect(caps, GST_PAD_TEMPLATE_CAPS(formats.get()))) {
    throw Error("The background is not a raw picture in a format that govosoverlay takes.");
  }
  overlay.replaceBackground(canvas, mask,
                            MappedFrame(parseCaps(caps), gst_sample_get_buffer(sample)).picture());
}

void hideObjects(OverlayElement& state, const Picture& canvas, const Picture& mask,
                 GstBuffer* buffer, const OverlayOptions& options) {
  std::vector masks{mask};
  std::optional<MappedFrame> unconfirmed;
  if (GstBuffer* more = govos_structure_peek_buffer(
          govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME), "unconfirmed"))
    masks.push_back(unconfirmed.emplace(more).picture());
  Overlay& overlay = *state.overlay;
  const Picture area = state.hiding.update(
      masks, static_cast<float>(options.margin),
      static_cast<Seconds>(frameTimeOf(state.info)) / GST_SECOND, overlay.pool());
  if (options.mode == Mode::Conceal && options.concealment == Concealment::Fill)
    return overlay.tint(canvas, area, options.rgb(), 1);
  overlay.obscure(canvas, area, options.mode == Mode::Conceal);
}

void drawLines(Overlay& overlay, const Picture& canvas, GstBuffer* buffer) {
  constexpr Rgb kYellow{1, 1, 0};
  for (const GstStructure* line :
       structuresIn(govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME), "lines")) {
    std::array<double, 4> ends{};
    gst_structure_get(line, "x1", G_TYPE_DOUBLE, ends.data(), "y1", G_TYPE_DOUBLE, &ends[1], "x2",
                      G_TYPE_DOUBLE, &ends[2], "y2", G_TYPE_DOUBLE, &ends[3], nullptr);
    const auto [x, y, width, height] = canvas.region;
    for (int k = 0; k < 4; ++k) ends[k] = k % 2 == 0 ? x + ends[k] * width : y + ends[k] * height;
    std::string caption = std::string(gst_structure_get_string(line, "name")) + ":";
    for (const char* direction : {"left", "right", "up", "down"}) {
      if (guint64 total = 0; gst_structure_get_uint64(line, direction, &total))
        caption += std::string(" ") + direction + " " + std::to_string(total);
    }
    overlay.rule(canvas, ends, caption, kYellow);
  }
}

void drawMask(OverlayElement& state, const Picture& canvas, const Picture& mask, GstBuffer* buffer,
              const OverlayOptions& options) {
  Overlay& overlay = *state.overlay;
  switch (options.mode) {
    case Mode::Tint:
      return overlay.tint(canvas, mask, options.rgb(), static_cast<float>(options.opacity));
    case Mode::Outline:
      return overlay.outline(canvas, mask, options.rgb());
    case Mode::Box:
      return drawBoxes(overlay, canvas, buffer, options.rgb());
    case Mode::Objects:
      return drawObjects(overlay, canvas, buffer, static_cast<float>(options.opacity));
    case Mode::Blur:
      return overlay.blurBackground(canvas, mask, options.blurRadius);
    case Mode::Pixelate:
    case Mode::Conceal:
      return hideObjects(state, canvas, mask, buffer, options);
    default:
      return hideBackground(overlay, canvas, mask, options);
  }
}

void draw(OverlayElement& state, GstBuffer* buffer, const OverlayOptions& options) {
  const MappedFrame frame(state.info, buffer, GST_MAP_READWRITE);
  if (options.mode == Mode::Flow) return drawFlow(*state.overlay, frame, buffer);
  GovosMask found{};
  if (!govos_buffer_get_mask(buffer, &found)) {
    throw Error(
        "A frame has no mask. Add govos before govosoverlay, with no crop or flip between them.");
  }
  Picture canvas = frame.picture();
  canvas.region = frame.described();
  if (toRect(found.area) != canvas.region)
    throw Error("The picture was cropped after govos. Crop before govosflow.");
  drawMask(state, canvas, MappedFrame(found.mask).picture(), buffer, options);
  drawLines(*state.overlay, canvas, buffer);
}

void addProperties(PropertyTable<OverlayOptions>& table) {
  table.addEnum({"mode", "Mode", "What to draw"}, GOVOS_MEMBER(mode),
                g_enum_register_static("GstGovosOverlayMode", kModes.data()));
  table.addNumber({"color", "Colour", "What to draw with, as 0xRRGGBB (a top byte is ignored)"},
                  GOVOS_MEMBER(colour), 0U, G_MAXUINT);
  table.addNumber({"opacity", "Opacity", "How strong the tint is"}, GOVOS_MEMBER(opacity), 0.0,
                  1.0);
  table.addNumber({"blur-radius", "Blur radius", "How far the background is blurred, in pixels"},
                  GOVOS_MEMBER(blurRadius), 1, 1024);
  table.addEnum({"conceal-by", "Conceal by", "How mode=conceal hides the objects"},
                GOVOS_MEMBER(concealment),
                g_enum_register_static("GstGovosConcealment", kConcealments.data()));
  table.addNumber({"margin", "Margin",
                   "What is hidden around the objects, as a share of the picture's short side"},
                  GOVOS_MEMBER(margin), 0.0, 1.0);
  table.addNumber({"threads", "Threads", "Threads to use (0 = one for each usable core, up to 8)"},
                  GOVOS_MEMBER(threads), 0, 64);
  table.addOther(
      g_param_spec_boxed("background", "Background",
                         "A raw picture for mode=color to use in place of the colour",
                         GST_TYPE_SAMPLE, PropertyTable<OverlayOptions>::kFlags),
      [](OverlayOptions& options, const GValue* value) {
        options.background = SampleRef(static_cast<GstSample*>(g_value_dup_boxed(value)));
      },
      [](OverlayOptions& options, GValue* value) {
        g_value_set_boxed(value, options.background.get());
      });
}

}  // namespace
}  // namespace govos

struct GstGovosOverlay {
  GstBaseTransform parent;
  govos::OverlayElement* state;
};

struct GstGovosOverlayClass {
  GstBaseTransformClass parent;
  govos::PropertyTable<govos::OverlayOptions>* properties;
};

G_DEFINE_TYPE(GstGovosOverlay, gst_govos_overlay, GST_TYPE_BASE_TRANSFORM)

namespace govos {
namespace {

OverlayElement& stateOf(void* element) {
  return *static_cast<GstGovosOverlay*>(element)->state;
}

gboolean setCaps(GstBaseTransform* element, GstCaps* caps, GstCaps* /*same*/) {
  GST_DEBUG_OBJECT(element, "drawing on %" GST_PTR_FORMAT, static_cast<void*>(caps));
  return guarded(element, FALSE, [&] {
    stateOf(element).info = parseCaps(caps);
    return TRUE;
  });
}

gboolean stop(GstBaseTransform* element) {
  stateOf(element).overlay.reset();
  stateOf(element).hiding = {};
  return TRUE;
}

GstFlowReturn transform(GstBaseTransform* element, GstBuffer* buffer) {
  return guarded(element, GST_FLOW_ERROR, [&] {
    OverlayElement& state = stateOf(element);
    const OverlayOptions options = state.options.get();
    if (std::exchange(state.threads, options.threads) != options.threads || !state.overlay) {
      state.overlay.emplace(options.threads);
    }
    draw(state, buffer, options);
    return GST_FLOW_OK;
  });
}

}  // namespace
}  // namespace govos

static void gst_govos_overlay_class_init(GstGovosOverlayClass* klass) {
  using namespace govos;
  GST_DEBUG_CATEGORY_INIT(gst_govos_overlay_debug, "govosoverlay", 0, "Overlay");
  addProperties(bindState<GstGovosOverlay>(klass));
  gst_element_class_set_static_metadata(
      GST_ELEMENT_CLASS(klass), "Mask overlay", "Filter/Effect/Video",
      "Draws the mask or the flow, or hides the background or the objects", kAuthors);
  addVideoPads(GST_ELEMENT_CLASS(klass));
  klass->parent.set_caps = setCaps;
  klass->parent.stop = stop;
  klass->parent.transform_ip = transform;
}

static void gst_govos_overlay_init(GstGovosOverlay* self) {
  self->state = new govos::OverlayElement;
  gst_base_transform_set_in_place(&self->parent, TRUE);
}
