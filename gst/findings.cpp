#include "findings.h"

#include "analytics.h"
#include "govos/meta.h"
#include "video.h"

namespace govos {
namespace {

bool isOurs(GstMeta* meta) {
  if (meta->info->api != GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)
    return meta->info == gst_meta_get_info(GOVOS_MASK_META_NAME);
  const GQuark type = reinterpret_cast<GstVideoRegionOfInterestMeta*>(meta)->roi_type;
  return type == g_quark_from_static_string(GOVOS_ROI_TYPE) ||
         type == g_quark_from_static_string(GOVOS_INSTANCE_ROI_TYPE);
}

GstVideoRegionOfInterestMeta* addBox(GstBuffer* buffer, const char* type, Rect box) {
  return gst_buffer_add_video_region_of_interest_meta(buffer, type, box.x, box.y, box.width,
                                                      box.height);
}

}  // namespace

StructureRef describe(const char* name, const FoundObject& instance) {
  StructureRef fields(gst_structure_new(
      name, "id", G_TYPE_UINT64, guint64{instance.id}, "label", G_TYPE_INT, instance.label, "area",
      G_TYPE_INT, instance.area, "confidence", G_TYPE_DOUBLE, instance.confidence, "velocity-x",
      G_TYPE_DOUBLE, instance.velocityX, "velocity-y", G_TYPE_DOUBLE, instance.velocityY, "class",
      G_TYPE_STRING, nameOf(instance.objectClass), nullptr));
  const GstVideoRectangle box = toRectangle(instance.box);
  govos_structure_set_area(fields.get(), &box);
  return fields;
}

void setObjects(GstStructure* fields, std::span<const FoundObject> instances) {
  GValue objects = G_VALUE_INIT;
  g_value_init(&objects, GST_TYPE_ARRAY);
  for (const FoundObject& instance : instances) {
    GValue entry = G_VALUE_INIT;
    g_value_take_boxed(g_value_init(&entry, GST_TYPE_STRUCTURE),
                       describe(GOVOS_INSTANCE_ROI_TYPE, instance).release());
    gst_value_array_append_and_take_value(&objects, &entry);
  }
  gst_structure_take_value(fields, "objects", &objects);
}

void Findings::moveToOrigin() {
  const auto move = [by = described](Rect& box) {
    if (!box.empty()) box = {box.x - by.x, box.y - by.y, box.width, box.height};
  };
  move(object.box);
  move(described);
  for (std::vector<FoundObject>* list : {&instances, &left}) {
    for (FoundObject& instance : *list) move(instance.box);
  }
}

void Findings::attachTo(GstBuffer* buffer) const {
  gst_buffer_foreach_meta(
      buffer,
      [](GstBuffer*, GstMeta** meta, gpointer) -> gboolean {
        if (isOurs(*meta)) *meta = nullptr;
        return TRUE;
      },
      nullptr);
  GstStructure* fields = govos_buffer_add_structure(buffer, GOVOS_MASK_META_NAME);
  gst_structure_set(fields, "mask", GST_TYPE_BUFFER, mask.get(), "confidence", G_TYPE_DOUBLE,
                    object.confidence, "reused", G_TYPE_BOOLEAN, static_cast<gboolean>(reused),
                    "labels", GST_TYPE_BUFFER, labels.get(), "true-alpha", G_TYPE_BOOLEAN,
                    static_cast<gboolean>(trueAlpha), nullptr);
  const GstVideoRectangle area = toRectangle(described);
  govos_structure_set_area(fields, &area);
  // Converters and scalers drop the parameters of the boxes below.
  setObjects(fields, instances);
  // The union comes first, and keeps the id 0, for programs that take whichever box they meet.
  if (!object.box.empty()) addBox(buffer, GOVOS_ROI_TYPE, object.box);
  for (const FoundObject& instance : instances) {
    GstVideoRegionOfInterestMeta* box = addBox(buffer, GOVOS_INSTANCE_ROI_TYPE, instance.box);
    box->id = static_cast<gint>((instance.id - 1) % G_MAXINT + 1);
    gst_video_region_of_interest_meta_add_param(
        box, describe(GOVOS_INSTANCE_ROI_TYPE, instance).release());
  }
  attachAnalytics(buffer, *this);
}

}  // namespace govos
