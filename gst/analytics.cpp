#include "analytics.h"

#define GST_USE_UNSTABLE_API
#include <gst/analytics/analytics.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "govos/meta.h"
#include "video.h"

namespace govos {

namespace {

void require(gboolean added) {
  if (added == FALSE) throw Error("GStreamer has refused an analytics meta.");
}

/// By id: whether an entry is one of govos's detections, or the track, the class or the
/// segmentation of one.
std::vector<bool> findOurs(GstAnalyticsRelationMeta* meta) {
  std::vector<bool> ours(gst_analytics_relation_get_length(meta));
  gpointer state = nullptr;
  for (GstAnalyticsODMtd detection{}; gst_analytics_relation_meta_iterate(
           meta, &state, gst_analytics_od_mtd_get_mtd_type(), &detection);) {
    if (gst_analytics_od_mtd_get_obj_type(&detection) !=
        g_quark_from_static_string(GOVOS_INSTANCE_ROI_TYPE))
      continue;
    ours[detection.id] = true;
    // Not by the library's own search, which logs a critical for GST_ANALYTICS_MTD_TYPE_ANY.
    for (guint id = 0; id < ours.size(); ++id) {
      if ((gst_analytics_relation_meta_get_relation(meta, detection.id, id) &
           GST_ANALYTICS_REL_TYPE_RELATE_TO) != 0)
        ours[id] = true;
    }
  }
  return ours;
}

/// The library's own call would return the meta that the buffer already has.
GstAnalyticsRelationMeta* addAnotherMeta(GstBuffer* buffer, gsize entries) {
  constexpr gsize kBytes = 1024;  // It grows as needed.
  GstAnalyticsRelationMetaInitParams sizes{entries, kBytes};
  GstMeta* meta = gst_buffer_add_meta(buffer, GST_ANALYTICS_RELATION_META_INFO, &sizes);
  require(meta != nullptr);
  return reinterpret_cast<GstAnalyticsRelationMeta*>(meta);
}

/// Nothing can be taken out of a relation meta, so what other analysers found moves to a new one.
void removeEarlierResults(GstBuffer* buffer) {
  GstAnalyticsRelationMeta* old = gst_buffer_get_analytics_relation_meta(buffer);
  if (old == nullptr) return;
  const std::vector<bool> ours = findOurs(old);
  if (std::find(ours.begin(), ours.end(), true) == ours.end()) return;
  GstAnalyticsRelationMeta* meta = nullptr;
  std::vector<guint> kept;  // Their old ids, by their new ones.
  for (guint id = 0; id < ours.size(); ++id) {
    GstAnalyticsMtd entry{id, old};
    const auto* kind =
        reinterpret_cast<const GstAnalyticsMtdImpl*>(gst_analytics_mtd_get_mtd_type(&entry));
    // From 1.28 on, an entry that a crop has cut away stays behind, without a kind.
    if (ours[id] || kind == nullptr) continue;
    if (meta == nullptr) meta = addAnotherMeta(buffer, ours.size());
    const gsize size = gst_analytics_mtd_get_size(&entry);
    GstAnalyticsMtd copy{};
    gpointer data = gst_analytics_relation_meta_add_mtd(meta, kind, size, &copy);
    require(data != nullptr);
    std::memcpy(data, gst_analytics_relation_meta_get_mtd_data(old, id), size);
    // As GStreamer's own copy does, so that an entry takes its references.
    GstMetaTransformCopy whole{FALSE, 0, static_cast<gsize>(-1)};
    if (kind->mtd_meta_transform != nullptr)
      require(kind->mtd_meta_transform(buffer, &copy, buffer, _gst_meta_transform_copy, &whole));
    kept.push_back(id);
  }
  for (guint from = 0; from < kept.size(); ++from) {
    for (guint to = 0; to < kept.size(); ++to) {
      const GstAnalyticsRelTypes relation =
          gst_analytics_relation_meta_get_relation(old, kept[from], kept[to]);
      if (relation != GST_ANALYTICS_REL_TYPE_NONE)
        require(gst_analytics_relation_meta_set_relation(meta, relation, from, to));
    }
  }
  gst_buffer_remove_meta(buffer, reinterpret_cast<GstMeta*>(old));
}

#if GST_CHECK_VERSION(1, 26, 0)
/// segmentationoverlay takes a mask's width for its stride.
BufferRef withoutPadding(GstBuffer* labels) {
  const MappedFrame frame(labels);
  const MaskView view = frame.pixels();
  const auto [width, height] = view.size;
  if (view.stride == width) return BufferRef(gst_buffer_ref(labels));
  BufferRef packed(gst_buffer_new_allocate(nullptr, view.size.area(), nullptr));
  for (gsize y = 0; y < static_cast<gsize>(height); ++y)
    gst_buffer_fill(packed.get(), y * width, view.data + y * view.stride, width);
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{width};
  gst_buffer_add_video_meta_full(packed.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_GRAY8,
                                 width, height, 1, offsets.data(), strides.data());
  return packed;
}
#endif

}  // namespace

void attachAnalytics(GstBuffer* buffer, const Findings& findings) {
  removeEarlierResults(buffer);
  // Other analysers' results stay, in the one meta that readers look for.
  GstAnalyticsRelationMeta* meta = gst_buffer_get_analytics_relation_meta(buffer);
  if (meta == nullptr) meta = gst_buffer_add_analytics_relation_meta(buffer);
  // An overlay keeps its boxes until a frame has a meta without them.
  if (findings.instances.empty()) return;
  const auto relate = [&](guint from, guint to) {
    require(
        gst_analytics_relation_meta_set_relation(meta, GST_ANALYTICS_REL_TYPE_RELATE_TO, from, to));
  };
  std::vector<guint> detections;
  for (std::size_t k = 0; k < findings.instances.size(); ++k) {
    const FoundObject& instance = findings.instances[k];
    const Rect box = instance.box;
    GstAnalyticsODMtd detection{};
    GstAnalyticsTrackingMtd track{};
    require(gst_analytics_relation_meta_add_od_mtd(
        meta, g_quark_from_static_string(GOVOS_INSTANCE_ROI_TYPE), box.x, box.y, box.width,
        box.height, static_cast<gfloat>(instance.confidence), &detection));
    require(gst_analytics_relation_meta_add_tracking_mtd(meta, instance.id, findings.firstSeen[k],
                                                         &track));
    require(gst_analytics_tracking_mtd_update_last_seen(&track, findings.runningTime));
    relate(detection.id, track.id);
    GstAnalyticsClsMtd objectClass{};
    require(gst_analytics_relation_meta_add_one_cls_mtd(
        meta, static_cast<gfloat>(instance.confidence),
        g_quark_from_static_string(nameOf(instance.objectClass)), &objectClass));
    relate(detection.id, objectClass.id);
    detections.push_back(detection.id);
  }

#if GST_CHECK_VERSION(1, 26, 0)
  std::vector<guint> regions{0};
  for (const Instance& instance : findings.instances) regions.push_back(instance.label);
  const Rect area = findings.described;
  GstAnalyticsSegmentationMtd segmentation{};
  require(gst_analytics_relation_meta_add_segmentation_mtd(
      meta, withoutPadding(findings.labels.get()).release(), GST_SEGMENTATION_TYPE_INSTANCE,
      regions.size(), regions.data(), area.x, area.y, area.width, area.height, &segmentation));
  for (const guint detection : detections) relate(detection, segmentation.id);
#endif
}

}  // namespace govos
