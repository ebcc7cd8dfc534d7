// What becomes of the metas when another element copies or scales a frame.
#include <algorithm>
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

void scaleObjects(GstStructure* fields, const GstVideoInfo& from, const GstVideoInfo& to) {
  const GValue* objects = gst_structure_get_value(fields, "objects");
  if (objects == nullptr) return;
  // The array is the copy's own.
  for (guint k = 0; k < gst_value_array_get_size(objects); ++k) {
    const GstStructure* object = gst_value_get_structure(gst_value_array_get_value(objects, k));
    scaleArea(const_cast<GstStructure*>(object), from, to);
  }
}

/// An encoder copies metas as gst_buffer_copy() does, and no tag keeps them from it but not from a
/// converter. So this goes by whether the target could hold a raw picture.
bool mayBeRaw(GstBuffer* target, GstBuffer* source) {
  const gsize bytes = gst_buffer_get_size(target);
  if (bytes == 0 || bytes == gst_buffer_get_size(source) || gst_buffer_get_video_meta(target))
    return true;
  GstVideoRectangle area{};
  for (const char* name : {GOVOS_FLOW_META_NAME, GOVOS_MASK_META_NAME}) {
    if (const GstStructure* fields = govos_buffer_get_structure(source, name))
      govos_structure_get_area(fields, &area);
  }
  guint count = 0;
  const GstVideoFormat* formats = gst_video_formats_raw(&count);
  return area.w > 0 && area.h > 0 &&
         std::any_of(formats, formats + count, [&](GstVideoFormat format) {
           GstVideoInfo info;
           return gst_video_info_set_format(&info, format, area.w, area.h) && info.size == bytes;
         });
}

GQuark certainCopy() {
  return g_quark_from_static_string("govos-copy");
}

gboolean transform(GstBuffer* target, GstCustomMeta* meta, GstBuffer* source, GQuark type,
                   gpointer data, gpointer name) {
  const auto* scaling = GST_VIDEO_META_TRANSFORM_IS_SCALE(type)
                            ? static_cast<const GstVideoMetaTransform*>(data)
                            : nullptr;
  if (scaling != nullptr) {
    const double change = shapeOf(*scaling->out_info) / shapeOf(*scaling->in_info);
    if (std::abs(change - 1) > kShapeTolerance) return FALSE;
  } else if (type != certainCopy() &&
             !(GST_META_TRANSFORM_IS_COPY(type) && mayBeRaw(target, source))) {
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
  if (scaling == nullptr) return TRUE;
  scaleArea(copy, *scaling->in_info, *scaling->out_info);
  scaleObjects(copy, *scaling->in_info, *scaling->out_info);
  return TRUE;
}

constexpr std::array kNames{GOVOS_FLOW_META_NAME, GOVOS_PRIOR_META_NAME, GOVOS_MASK_META_NAME};

}  // namespace

void copyMeta(GstMeta* meta, GstBuffer* from, GstBuffer* to) {
  const bool ours = std::any_of(kNames.begin(), kNames.end(), [&](const char* name) {
    return meta->info == gst_meta_get_info(name);
  });
  GstMetaTransformCopy copy{FALSE, 0, static_cast<gsize>(-1)};
  meta->info->transform_func(to, meta, from, ours ? certainCopy() : _gst_meta_transform_copy,
                             &copy);
}

void registerMetas() {
  // With these tags, an element that crops or flips drops the meta, which would be wrong after it.
  static std::array<const char*, 4> tags{GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
                                         GST_META_TAG_VIDEO_ORIENTATION_STR, nullptr};
  for (const char* name : kNames) {
    gst_meta_register_custom(name, tags.data(), transform, const_cast<char*>(name), nullptr);
  }
}

}  // namespace govos
