// What becomes of the metas when another element copies or scales a frame.
#include <array>
#include <cmath>

#include "elements.h"
#include "govos/meta.h"

namespace govos {
namespace {

// A scaler that changes the displayed shape by more than this either stretched the picture or put
// borders around it, and doesn't say which.
constexpr double kShapeTolerance = 0.02;

double shapeOf(const GstVideoInfo& info) {
  return 1.0 * info.width * info.par_n / (1.0 * info.height * info.par_d);
}

void scaleArea(GstStructure* fields, const GstVideoInfo& from, const GstVideoInfo& to) {
  if (!gst_structure_has_field(fields, "width")) return;
  GstVideoRectangle area{};
  govos_structure_get_area(fields, &area);
  const auto scale = [](int& start, int& length, int before, int after) {
    if (length == 0 || before == after) return;
    const auto scaled = [&](int at) {
      return static_cast<int>(std::lround(1.0 * at * after / before));
    };
    const int end = scaled(start + length);
    start = std::min(scaled(start), after - 1);
    length = std::max(end - start, 1);
  };
  scale(area.x, area.w, from.width, to.width);
  scale(area.y, area.h, from.height, to.height);
  govos_structure_set_area(fields, &area);
}

gboolean transform(GstBuffer* target, GstCustomMeta* meta, GstBuffer* /*source*/, GQuark type,
                   gpointer data, gpointer name) {
  const auto* scaling = GST_VIDEO_META_TRANSFORM_IS_SCALE(type)
                            ? static_cast<const GstVideoMetaTransform*>(data)
                            : nullptr;
  if (scaling != nullptr) {
    const double change = shapeOf(*scaling->out_info) / shapeOf(*scaling->in_info);
    if (std::abs(change - 1) > kShapeTolerance) return FALSE;
  } else if (!GST_META_TRANSFORM_IS_COPY(type)) {
    return FALSE;
  }
  GstStructure* copy = govos_buffer_add_structure(target, static_cast<const char*>(name));
  gst_structure_foreach(
      gst_custom_meta_get_structure(meta),
      [](GQuark field, const GValue* value, gpointer to) -> gboolean {
        gst_structure_id_set_value(static_cast<GstStructure*>(to), field, value);
        return TRUE;
      },
      copy);
  if (scaling != nullptr) scaleArea(copy, *scaling->in_info, *scaling->out_info);
  return TRUE;
}

}  // namespace

void registerMetas() {
  // With these tags, an element that crops or flips drops the meta, which would be wrong after it.
  static std::array<const char*, 4> tags{GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                                         GST_META_TAG_VIDEO_ORIENTATION_STR, nullptr};
  for (const char* name : {GOVOS_FLOW_META_NAME, GOVOS_PRIOR_META_NAME, GOVOS_MASK_META_NAME}) {
    gst_meta_register_custom(name, tags.data(), transform, const_cast<char*>(name), nullptr);
  }
}

}  // namespace govos
