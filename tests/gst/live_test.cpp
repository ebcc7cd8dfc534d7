// Latency, QoS, messages and a network source.
#include <gmock/gmock.h>

#include <atomic>
#include <opencv2/imgproc.hpp>

#include "govos/meta.h"
#include "media/pictures.h"
#include "rig.h"

namespace govos::test {
namespace {

using testing::ElementsAre;

guint64 statOf(Rig& rig, const char* name) {
  GstStructure* raw = nullptr;
  g_object_get(rig.element("g").get(), "stats", &raw, nullptr);
  const StructureRef stats(raw);
  EXPECT_STREQ(gst_structure_get_string(raw, "backend"), "cpu");
  guint64 value = 0;
  EXPECT_TRUE(gst_structure_get_uint64(raw, name, &value));
  return value;
}

TEST(Live, LatencyIsTheLookaheadAndOneFrameOfWork) {
  const Scene scene({.size = kTiny});
  Rig rig("govosflow ! govos name=g");
  gst_harness_set_upstream_latency(rig.harness(), 7);
  rig.push(scene.picture(0));
  EXPECT_EQ(gst_harness_query_latency(rig.harness()), 7 + 5 * kFrame);
  setProperty(rig.element("g").get(), "lookahead", "0");
  EXPECT_EQ(rig.messages(GST_MESSAGE_LATENCY).size(), 1U);
  EXPECT_EQ(gst_harness_query_latency(rig.harness()), 7 + kFrame);
}

TEST(Live, AFiniteMaximumLatencyGrowsToo) {
  Rig rig("govosflow name=f ! govos");
  addProbe(
      rig.element("f").get(), "src",
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_QUERY_UPSTREAM | GST_PAD_PROBE_TYPE_PULL),
      [](GstPadProbeInfo* info) {
        GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
        if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) gst_query_set_latency(query, TRUE, 1, 9);
        return GST_PAD_PROBE_OK;
      });
  rig.setCaps(capsFor(kTiny));
  const QueryRef query(gst_query_new_latency());
  ASSERT_TRUE(gst_pad_peer_query(rig.harness()->sinkpad, query.get()));
  GstClockTime most = 0;
  gst_query_parse_latency(query.get(), nullptr, nullptr, &most);
  EXPECT_EQ(most, 9 + 5 * kFrame);
}

TEST(Live, WithoutAFrameRateLatencyFollowsTheIntervals) {
  const Scene scene({.size = kTiny});
  Rig rig("govosflow ! govos");
  rig.setCaps(capsFor(kTiny, "I420", "framerate=0/1"));
  for (int i = 0; i < 3; ++i) rig.push(toBuffer(scene.picture(i), rig.caps(), 5 * i));
  EXPECT_GE(gst_harness_query_latency(rig.harness()), 25 * kFrame);
}

TEST(Live, WhenLateItReusesLabelsAndThenRecovers) {
  const Scene scene({.size = kSmall});
  Rig rig("govosflow ! govos name=g");
  const auto reportLateness = [&](GstClockTimeDiff lateness) {
    gst_harness_push_upstream_event(
        rig.harness(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 1.5, lateness, GST_SECOND));
  };
  for (int i = 0; i < 22; ++i) {
    if (i == 5) reportLateness(3 * kFrame / 2);
    if (i == 14) reportLateness(-1);
    rig.push(scene.picture(i));
  }
  std::string pattern;
  for (GstBuffer* frame : rig.finish()) {
    GovosMask mask{};
    govos_buffer_get_mask(frame, &mask);
    EXPECT_GT(regionSimilarity(maskOf(frame), scene.mask(static_cast<int>(pattern.size()))),
              mask.reused ? 0.6 : 0.85);
    pattern += mask.reused ? 'r' : '.';
  }
  EXPECT_EQ(pattern, ".....rr.rr.rr.........");
  EXPECT_EQ(statOf(rig, "frames"), 22U);
  EXPECT_EQ(statOf(rig, "reused"), 6U);
  for (const char* stage : {"frame-time", "regress-time"}) EXPECT_GT(statOf(rig, stage), 0U);
  EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
}

TEST(Live, MessagesGiveEachBoxAndSayWhenTheObjectComesAndGoes) {
  const Scene full({.size = kSmall});
  const Scene empty({.size = kSmall, .seed = 4, .subject = Subject::None});
  Rig rig("govosflow ! govos post-messages=true");
  for (int i = 0; i < 9; ++i) rig.push((i / 3 == 1 ? full : empty).picture(i));
  const auto frames = rig.finish();
  std::vector<std::string> changes;
  std::size_t count = 0;
  for (GstMessage* message : rig.messages(GST_MESSAGE_ELEMENT)) {
    const GstStructure* fields = gst_message_get_structure(message);
    guint64 time = 0;
    int area = 0;
    double confidence = 0;
    ASSERT_TRUE(gst_structure_get(fields, "timestamp", G_TYPE_UINT64, &time, "area", G_TYPE_INT,
                                  &area, "confidence", G_TYPE_DOUBLE, &confidence, nullptr));
    if (!gst_structure_has_name(fields, "govos")) {
      changes.push_back(gst_structure_get_name(fields) + std::to_string(time / kFrame));
      continue;
    }
    const cv::Mat mask = maskOf(frames.at(count));
    GstVideoRectangle box{};
    govos_structure_get_area(fields, &box);
    EXPECT_EQ(time, count++ * kFrame);
    EXPECT_EQ(area, cv::countNonZero(mask));
    EXPECT_EQ(cv::Rect(box.x, box.y, box.w, box.h), cv::boundingRect(mask));
    EXPECT_EQ(confidence > 0.5, area > 0);
  }
  EXPECT_EQ(count, 9U);
  EXPECT_THAT(changes,
              ElementsAre("govos-appeared3", "govos-entered3", "govos-gone6", "govos-left8"));
}

TEST(Live, AnObjectThatStaysToTheEndIsGoneAtEos) {
  Rig rig("govosflow ! govos post-messages=true");
  for (int i = 0; i < 6; ++i) rig.push(smallScene().picture(i));
  rig.finish();
  std::vector<guint64> times;
  for (GstMessage* message : rig.messages(GST_MESSAGE_ELEMENT)) {
    if (gst_message_has_name(message, "govos-gone"))
      gst_structure_get_uint64(gst_message_get_structure(message), "timestamp",
                               &times.emplace_back());
  }
  EXPECT_THAT(times, ElementsAre(6 * kFrame));
}

TEST(Live, RowsWithoutTheirPaddingAreRefusedByThatName) {
  Rig rig(kDefault);
  rig.setCaps(capsFor({638, 48}, "BGR"));
  EXPECT_EQ(rig.push(BufferRef(gst_buffer_new_allocate(nullptr, gsize{638} * 48 * 3, nullptr))),
            GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(),
              testing::HasSubstr("pads each row to a multiple of 4 bytes, here 1916"));
}

TEST(Live, SegmentsRtpOverLoopbackWithPacketLoss) {
  constexpr int kSent = 40;
  const Scene scene({.size = kSmall});
  std::atomic<int> decoded{0};
  std::atomic<int> masked{0};
  std::atomic<int> good{0};
  Launch receiver(
      "udpsrc name=in address=127.0.0.1 port=0 buffer-size=1000000 "
      "caps=application/x-rtp,media=video,encoding-name=JPEG,payload=26,clock-rate=90000 ! "
      "rtpjitterbuffer latency=100 do-lost=true ! rtpjpegdepay ! jpegdec ! govosflow name=f ! "
      "govos ! fakesink name=out");
  receiver.watch("f", [&](GstBuffer*) { ++decoded; });
  receiver.watch("out", [&](GstBuffer* buffer) {
    const cv::Mat mask = maskOf(buffer)(cv::Rect({}, kSmall));
    bool matches = false;
    for (int i = 0; i < kSent; ++i)
      matches = matches || regionSimilarity(mask, scene.mask(i)) > 0.8;
    good += matches ? 1 : 0;
    ++masked;
  });
  gst_element_set_state(receiver.get(), GST_STATE_PLAYING);
  int port = 0;
  g_object_get(receiver["in"], "port", &port, nullptr);

  Launch sender(
      "videoconvert name=first ! video/x-raw,format=I420 ! jpegenc ! rtpjpegpay ! udpsink name=out "
      "host=127.0.0.1");
  g_object_set(sender["out"], "port", port, nullptr);
  link(addPictureSource(sender, kSent, 25, [&](int i) { return scene.picture(i); }),
       sender["first"]);
  addProbe(sender["out"], "sink", GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
           [count = 0](GstPadProbeInfo* info) mutable {
             if ((info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST) != 0 && ++count % 9 == 0) {
               GstBufferList* packets =
                   gst_buffer_list_make_writable(GST_PAD_PROBE_INFO_BUFFER_LIST(info));
               gst_buffer_list_remove(packets, 0, 1);
               info->data = packets;
             }
             return GST_PAD_PROBE_OK;
           });
  sender.run();
  gst_element_send_event(receiver.get(), gst_event_new_eos());
  receiver.run();
  EXPECT_LT(decoded, kSent);
  EXPECT_GT(decoded, kSent / 2);
  EXPECT_EQ(masked, decoded);
  EXPECT_GT(good, masked * 3 / 4);
}

}  // namespace
}  // namespace govos::test
