#include "findings.h"

#include <algorithm>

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

/// Sets an array, with the structure that `describe` gives for each item.
template <typename Items, typename Describe>
void setArray(GstStructure* fields, const char* name, const Items& items,
              const Describe& describe) {
  GValue array = G_VALUE_INIT;
  g_value_init(&array, GST_TYPE_ARRAY);
  for (const auto& item : items) {
    GValue entry = G_VALUE_INIT;
    g_value_take_boxed(g_value_init(&entry, GST_TYPE_STRUCTURE), describe(item).release());
    gst_value_array_append_and_take_value(&array, &entry);
  }
  gst_structure_take_value(fields, name, &array);
}

/// Its ends are shares of the picture, so that no scaler has to know of them.
StructureRef describeLine(const LineCounter::Line& line, Rect picture) {
  const auto share = [&](int k) {
    return k % 2 == 0 ? (line.ends[k] - picture.x) / picture.width
                      : (line.ends[k] - picture.y) / picture.height;
  };
  return StructureRef(gst_structure_new(
      "govos-line", "name", G_TYPE_STRING, line.name.c_str(), "x1", G_TYPE_DOUBLE, share(0), "y1",
      G_TYPE_DOUBLE, share(1), "x2", G_TYPE_DOUBLE, share(2), "y2", G_TYPE_DOUBLE, share(3),
      line.directions[0], G_TYPE_UINT64, guint64{line.totals[0]}, line.directions[1], G_TYPE_UINT64,
      guint64{line.totals[1]}, nullptr));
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

StructureRef describe(const LineCounter::Crossing& crossing, const Findings& findings) {
  StructureRef fields = describe(
      "govos-crossed", *std::ranges::find(findings.instances, crossing.id, &FoundObject::id));
  gst_structure_set(fields.get(), "line", G_TYPE_STRING, crossing.line.c_str(), "direction",
                    G_TYPE_STRING, crossing.direction, nullptr);
  return fields;
}

void setObjects(GstStructure* fields, std::span<const FoundObject> instances) {
  setArray(fields, "objects", instances,
           [](const FoundObject& instance) { return describe(GOVOS_INSTANCE_ROI_TYPE, instance); });
}

void Findings::moveToOrigin() {
  const auto move = [by = described](Rect& box) {
    if (!box.empty()) box = {box.x - by.x, box.y - by.y, box.width, box.height};
  };
  move(object.box);
  for (LineCounter::Line& line : lines) {
    for (int k = 0; k < 4; ++k) line.ends[k] -= k % 2 == 0 ? described.x : described.y;
  }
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
                    static_cast<gboolean>(trueAlpha), "area", G_TYPE_INT, object.area,
                    "unconfirmed", GST_TYPE_BUFFER, unconfirmed.get(), nullptr);
  const GstVideoRectangle area = toRectangle(described);
  govos_structure_set_area(fields, &area);
  // Converters and scalers drop the parameters of the boxes below.
  setObjects(fields, instances);
  if (!lines.empty()) {
    setArray(fields, "lines", lines,
             [&](const auto& line) { return describeLine(line, described); });
    setArray(fields, "crossed", crossings, [&](const auto& one) { return describe(one, *this); });
  }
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
