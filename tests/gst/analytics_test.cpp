// GStreamer's own readers and overlays behind govos. It is built from GStreamer 1.24 on.
#define GST_USE_UNSTABLE_API
#include <gst/analytics/analytics.h>
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "govos/meta.h"
#include "rig.h"

namespace govos::test {
namespace {

GstBuffer* thirdFrame(Rig& rig) {
  rig.setCaps(capsFor(kSmall, "RGBA"));
  for (int i = 0; i < 4; ++i) rig.push(smallScene().picture(i));
  return rig.finish().at(2);
}

TEST(Analytics, AnObjectIsADetectionWithATrack) {
  Rig rig(kDefault);
  GstBuffer* frame = thirdFrame(rig);
  GstAnalyticsRelationMeta* meta = gst_buffer_get_analytics_relation_meta(frame);
  ASSERT_NE(meta, nullptr);
  gpointer state = nullptr;
  GstAnalyticsODMtd detection{};
  ASSERT_TRUE(gst_analytics_relation_meta_iterate(meta, &state, gst_analytics_od_mtd_get_mtd_type(),
                                                  &detection));
  cv::Rect box;
  gfloat confidence = 0;
  gst_analytics_od_mtd_get_location(&detection, &box.x, &box.y, &box.width, &box.height,
                                    &confidence);
  EXPECT_TRUE(localised(box, cv::boundingRect(smallScene().mask(2))));
  EXPECT_GT(confidence, 0.5);

  GstAnalyticsTrackingMtd track{};
  ASSERT_TRUE(gst_analytics_relation_meta_get_direct_related(
      meta, detection.id, GST_ANALYTICS_REL_TYPE_RELATE_TO,
      gst_analytics_tracking_mtd_get_mtd_type(), nullptr, &track));
  guint64 id = 0;
  GstClockTime first = 1;
  GstClockTime last = 0;
  gboolean lost = TRUE;
  gst_analytics_tracking_mtd_get_info(&track, &id, &first, &last, &lost);
  EXPECT_EQ(std::tuple(id, first, last, lost), std::tuple(1U, 0U, 2 * kFrame, FALSE));
}

TEST(Analytics, ATracksTimesAreRunningTimes) {
  Rig rig("govosflow name=f ! govos");
  gst_pad_set_offset(
      ObjectRef<GstPad>(gst_element_get_static_pad(rig.element("f").get(), "src")).get(),
      GST_SECOND);
  gpointer state = nullptr;
  GstAnalyticsTrackingMtd track{};
  ASSERT_TRUE(gst_analytics_relation_meta_iterate(
      gst_buffer_get_analytics_relation_meta(thirdFrame(rig)), &state,
      gst_analytics_tracking_mtd_get_mtd_type(), &track));
  guint64 id = 0;
  GstClockTime first = 0;
  GstClockTime last = 0;
  gboolean lost = TRUE;
  gst_analytics_tracking_mtd_get_info(&track, &id, &first, &last, &lost);
  EXPECT_EQ(std::pair(first, last), std::pair(GstClockTime{GST_SECOND}, GST_SECOND + 2 * kFrame));
}

TEST(Analytics, AFrameWithoutObjectsHasAnEmptyMeta) {
  Rig rig(kDefault);
  rig.push(Scene({.size = kSmall, .subject = Subject::None}).picture(0));
  GstAnalyticsRelationMeta* meta = gst_buffer_get_analytics_relation_meta(rig.finish().at(0));
  ASSERT_NE(meta, nullptr);
  EXPECT_EQ(gst_analytics_relation_get_length(meta), 0U);
}

TEST(Analytics, ASecondGovosReplacesTheFirstOnesResultsAndKeepsThoseOfOthers) {
  Rig rig("govosflow ! govos name=first ! govos");
  addProbe(rig.element("first").get(), "src", GST_PAD_PROBE_TYPE_BUFFER, [](GstPadProbeInfo* info) {
    GstAnalyticsRelationMeta* meta =
        gst_buffer_get_analytics_relation_meta(GST_PAD_PROBE_INFO_BUFFER(info));
    GstAnalyticsODMtd cat{};
    if (meta != nullptr)
      gst_analytics_relation_meta_add_od_mtd(meta, g_quark_from_string("cat"), 1, 2, 3, 4, 1, &cat);
    return GST_PAD_PROBE_OK;
  });
  GstAnalyticsRelationMeta* meta = gst_buffer_get_analytics_relation_meta(thirdFrame(rig));
  std::string kinds;
  gpointer state = nullptr;
  for (GstAnalyticsODMtd detection{}; gst_analytics_relation_meta_iterate(
           meta, &state, gst_analytics_od_mtd_get_mtd_type(), &detection);)
    kinds.append(g_quark_to_string(gst_analytics_od_mtd_get_obj_type(&detection))).append(" ");
  EXPECT_EQ(kinds, "cat " GOVOS_INSTANCE_ROI_TYPE " ");
  EXPECT_EQ(gst_analytics_relation_get_length(meta), GST_CHECK_VERSION(1, 26, 0) ? 5U : 4U);
}

TEST(Analytics, GStreamersOverlayDrawsTheBox) {
  Rig rig(
      "govosflow ! govos ! objectdetectionoverlay object-detection-outline-color=0xFFFF00FF "
      "draw-labels=false");
  GstBuffer* frame = thirdFrame(rig);
  cv::Mat magenta;
  cv::inRange(toRgba(frame, rig.outputCaps()), cv::Scalar(230, 0, 230, 0),
              cv::Scalar(255, 30, 255, 255), magenta);
  EXPECT_TRUE(localised(cv::boundingRect(magenta), cv::boundingRect(smallScene().mask(2))));
}

#if GST_CHECK_VERSION(1, 26, 0)
TEST(Analytics, ASegmentationsRowsHaveNoPadding) {
  const Scene scene({.size = {158, 90}});
  Rig rig(kDefault);
  for (int i = 0; i < 4; ++i) rig.push(scene.picture(i));
  gpointer state = nullptr;
  GstAnalyticsSegmentationMtd segmentation{};
  ASSERT_TRUE(gst_analytics_relation_meta_iterate(
      gst_buffer_get_analytics_relation_meta(rig.finish().at(2)), &state,
      gst_analytics_segmentation_mtd_get_mtd_type(), &segmentation));
  const BufferRef mask(
      gst_analytics_segmentation_mtd_get_mask(&segmentation, nullptr, nullptr, nullptr, nullptr));
  cv::Mat labels(90, 158, CV_8U);
  ASSERT_EQ(gst_buffer_get_size(mask.get()), labels.total());
  gst_buffer_extract(mask.get(), 0, labels.data, labels.total());
  EXPECT_GT(regionSimilarity(labels != 0, scene.mask(2)), 0.8);
}

TEST(Analytics, TheLabelsAreASegmentation) {
  Rig rig(kDefault);
  GstBuffer* frame = thirdFrame(rig);
  gpointer state = nullptr;
  GstAnalyticsSegmentationMtd segmentation{};
  ASSERT_TRUE(gst_analytics_relation_meta_iterate(
      gst_buffer_get_analytics_relation_meta(frame), &state,
      gst_analytics_segmentation_mtd_get_mtd_type(), &segmentation));
  gint x = 1;
  gint y = 1;
  guint width = 0;
  guint height = 0;
  const BufferRef mask(
      gst_analytics_segmentation_mtd_get_mask(&segmentation, &x, &y, &width, &height));
  EXPECT_EQ(cv::Rect(x, y, static_cast<int>(width), static_cast<int>(height)),
            cv::Rect({}, kSmall));
  EXPECT_EQ(bytesOf(mask.get()), bytesOf(govos_buffer_get_labels(frame)));
  ASSERT_EQ(gst_analytics_segmentation_mtd_get_region_count(&segmentation), 2U);
  EXPECT_EQ(gst_analytics_segmentation_mtd_get_region_id(&segmentation, 1), 1U);
}
#endif

}  // namespace
}  // namespace govos::test
