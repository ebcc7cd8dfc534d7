#include "analytics.h"

#define GST_USE_UNSTABLE_API
#include <gst/analytics/analytics.h>

#include "govos/meta.h"

namespace govos {

void attachAnalytics(GstBuffer* buffer, const Findings& findings) {
  if (findings.instances.empty()) return;
  // Other analysers' results stay, in the one meta that readers look for.
  GstAnalyticsRelationMeta* meta = gst_buffer_get_analytics_relation_meta(buffer);
  if (meta == nullptr) meta = gst_buffer_add_analytics_relation_meta(buffer);
  const auto require = [](gboolean added) {
    if (added == FALSE) throw Error("GStreamer has refused an analytics meta.");
  };
  const auto relate = [&](guint from, guint to) {
    require(
        gst_analytics_relation_meta_set_relation(meta, GST_ANALYTICS_REL_TYPE_RELATE_TO, from, to));
  };
  std::vector<guint> detections;
  for (std::size_t k = 0; k < findings.instances.size(); ++k) {
    const Instance& instance = findings.instances[k];
    const Rect box = instance.box;
    GstAnalyticsODMtd detection{};
    GstAnalyticsTrackingMtd track{};
    require(gst_analytics_relation_meta_add_od_mtd(
        meta, g_quark_from_static_string(GOVOS_INSTANCE_ROI_TYPE), box.x, box.y, box.width,
        box.height, static_cast<gfloat>(instance.confidence), &detection));
    require(gst_analytics_relation_meta_add_tracking_mtd(meta, instance.id, findings.firstSeen[k],
                                                         &track));
    require(gst_analytics_tracking_mtd_update_last_seen(&track, GST_BUFFER_PTS(buffer)));
    relate(detection.id, track.id);
    detections.push_back(detection.id);
  }

#if GST_CHECK_VERSION(1, 26, 0)
  std::vector<guint> regions{0};
  for (const Instance& instance : findings.instances) regions.push_back(instance.label);
  const Rect area = findings.described;
  GstAnalyticsSegmentationMtd segmentation{};
  require(gst_analytics_relation_meta_add_segmentation_mtd(
      meta, gst_buffer_ref(findings.labels.get()), GST_SEGMENTATION_TYPE_INSTANCE, regions.size(),
      regions.data(), area.x, area.y, area.width, area.height, &segmentation));
  for (const guint detection : detections) relate(detection, segmentation.id);
#endif
}

}  // namespace govos
