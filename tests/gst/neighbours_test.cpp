// Other elements between, before and after ours.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "govos/meta.h"
#include "rig.h"
#include "video.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

TEST(Neighbours, QueuesTeesAndConvertersKeepTheMetas) {
  for (const std::string between :
       {"queue", "tee", "videoconvert ! video/x-raw,format=Y444 ! identity", "videoscale"}) {
    std::string line = "govosflow ! ";
    line.append(between).append(" ! govos ! videoconvert ! video/x-raw,format=BGRx ! queue");
    EXPECT_GT(meanJ(segment(line, 6, smallScene()), smallScene()), 0.88) << between;
  }
}

TEST(Neighbours, ScalingBetweenKeepsTheFlowRight) {
  const Masks masks =
      segment("govosflow ! videoscale ! video/x-raw,width=352,height=200 ! govos", 6, smallScene());
  const auto truth = [](int i) {
    cv::Mat large;
    cv::resize(smallScene().mask(i), large, {}, 2, 2, cv::INTER_NEAREST);
    return large;
  };
  EXPECT_GT(meanJ(masks, truth), 0.85);
}

TEST(Neighbours, ScalingAfterwardsScalesTheMasksAreaAndTheBox) {
  Rig rig("govosflow ! govos ! videoscale ! video/x-raw,width=352,height=200 ! govosoverlay");
  for (int i = 0; i < 4; ++i) rig.push(smallScene().picture(i));
  GstBuffer* frame = rig.finish().at(2);
  GovosMask mask{};
  ASSERT_TRUE(govos_buffer_get_mask(frame, &mask));
  EXPECT_EQ(toRect(mask.area), (Rect{0, 0, 352, 200}));
  const auto* box = gst_buffer_get_video_region_of_interest_meta_id(frame, 0);
  ASSERT_NE(box, nullptr);
  EXPECT_EQ(static_cast<int>(box->w), 2 * cv::boundingRect(maskOf(frame)).width);
}

TEST(Neighbours, WithoutFlowTheErrorSaysToAddGovosflow) {
  for (const std::string before :
       {"identity", "govosflow ! videocrop left=8", "govosflow ! videoflip video-direction=horiz",
        "govosflow ! videoscale ! video/x-raw,width=176,height=176,pixel-aspect-ratio=1/1"}) {
    Rig rig(before + " ! govos");
    EXPECT_EQ(rig.push(smallScene().picture(0)), GST_FLOW_ERROR) << before;
    EXPECT_THAT(rig.complaints(), HasSubstr("Add govosflow")) << before;
  }
}

TEST(Neighbours, ACropThatOnlyAddsAMetaIsAnErrorToo) {
  Rig rig("govosflow ! videocrop left=8 ! govos");
  for (const GType api : {GST_VIDEO_META_API_TYPE, GST_VIDEO_CROP_META_API_TYPE}) {
    gst_harness_add_propose_allocation_meta(rig.harness(), api, nullptr);
  }
  EXPECT_EQ(rig.push(smallScene().picture(0)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("rop"));
}

TEST(Neighbours, DroppedFramesBreakTheChainAndWarnOnce) {
  Rig rig("govosflow ! identity name=drop ! govos");
  addProbe(rig.element("drop").get(), "src", GST_PAD_PROBE_TYPE_BUFFER, [](GstPadProbeInfo* info) {
    return GST_BUFFER_PTS(GST_PAD_PROBE_INFO_BUFFER(info)) / kFrame % 8 >= 5 ? GST_PAD_PROBE_DROP
                                                                             : GST_PAD_PROBE_OK;
  });
  for (int i = 0; i < 21; ++i) rig.push(smallScene().picture(i));
  const auto frames = rig.finish();
  EXPECT_EQ(frames.size(), 15U);
  for (GstBuffer* frame : frames) {
    EXPECT_GT(regionSimilarity(maskOf(frame),
                               smallScene().mask(static_cast<int>(GST_BUFFER_PTS(frame) / kFrame))),
              0.85);
  }
  EXPECT_EQ(rig.messages(GST_MESSAGE_WARNING).size(), 1U);
}

TEST(Neighbours, DuplicatedFramesShareAMaskAndWarnOnce) {
  Rig rig("govosflow ! videorate ! video/x-raw,framerate=50/1 ! govos");
  for (int i = 0; i < 8; ++i) rig.push(smallScene().picture(i));
  const auto frames = rig.finish();
  ASSERT_GE(frames.size(), 15U);
  for (int i = 0; i < 14; ++i)
    EXPECT_GT(regionSimilarity(maskOf(frames[i]), smallScene().mask(i / 2)), 0.85) << i;
  EXPECT_THAT(rig.complaints(GST_MESSAGE_WARNING), HasSubstr("duplicated"));
  EXPECT_EQ(rig.messages(GST_MESSAGE_WARNING).size(), 1U);
}

TEST(Neighbours, APoolOfTwoBuffersFeedsALookaheadOfThirty) {
  const Scene tiny({.size = kTiny});
  Rig rig("govosflow ! govosprior ! govos lookahead=30 output=mask");
  rig.setCaps(capsFor(kTiny));
  const ObjectRef<GstBufferPool> pool(gst_buffer_pool_new());
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, rig.caps(), parseCaps(rig.caps()).size, 2, 2);
  ASSERT_TRUE(gst_buffer_pool_set_config(pool.get(), config) &&
              gst_buffer_pool_set_active(pool.get(), TRUE));
  for (int i = 0; i < 35; ++i) {
    GstBufferPoolAcquireParams noWait{.flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT};
    GstBuffer* buffer = nullptr;
    ASSERT_EQ(gst_buffer_pool_acquire_buffer(pool.get(), &buffer, &noWait), GST_FLOW_OK) << i;
    const auto bytes = bytesOf(toBuffer(tiny.picture(i), rig.caps(), i).get());
    gst_buffer_fill(buffer, 0, bytes.data(), bytes.size());
    rig.push(BufferRef(buffer));
  }
  const auto frames = rig.finish();
  const Masks expected = segment("govosflow ! govosprior ! govos lookahead=30", 35, tiny);
  for (int i = 0; i < 35; ++i) EXPECT_EQ(regionSimilarity(maskOf(frames.at(i)), expected[i]), 1);
  gst_buffer_pool_set_active(pool.get(), FALSE);
}

TEST(Neighbours, ASecondGovosReplacesTheFirstOnesResults) {
  Rig rig("govosflow ! govos ! govosflow ! govos invert=true");
  for (int i = 0; i < 4; ++i) rig.push(smallScene().picture(i));
  GstBuffer* frame = rig.finish().at(2);
  // The union's box, and the one object's.
  EXPECT_EQ(gst_buffer_get_n_meta(frame, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE), 2U);
  EXPECT_GT(coverage(maskOf(frame)), 0.8);
}

struct Codec {
  const char* name;
  const char* encoder;
};

class Codecs : public testing::TestWithParam<Codec> {};

INSTANTIATE_TEST_SUITE_P(
    Files, Codecs,
    testing::Values(Codec{"H264", "video/x-raw,format=I420 ! x264enc pass=quant quantizer=12"},
                    Codec{"H265",
                          "video/x-raw,format=I420 ! x265enc qp=12 speed-preset=ultrafast "
                          "log-level=none ! h265parse"},
                    Codec{"VP9", "video/x-raw,format=I420 ! vp9enc deadline=1 max-quantizer=8"},
                    Codec{"MJPEG", "video/x-raw,format=Y42B ! jpegenc quality=95"},
                    Codec{"PNG", "pngenc"}),
    [](const auto& info) { return info.param.name; });

TEST_P(Codecs, TheLiteralLaunchLineWorksWithAndWithoutAudio) {
  const Masks expected = segment("govosflow ! govos", 6, smallScene());
  const bool pictures = std::string(GetParam().name) == "PNG";
  for (const bool audio : {false, true}) {
    const Scratch scratch;
    const std::string file = scratch / (pictures && !audio ? "%d.png" : "in");
    const std::string container =
        pictures && !audio
            ? "multifilesink name=file"
            : std::string(pictures ? "qtmux" : "matroskamux") + " name=mux ! filesink name=file";
    Launch writer(std::string("appsrc name=in format=time ! videoconvert ! ") + GetParam().encoder +
                  " ! " + container +
                  (audio ? " audiotestsrc num-buffers=10 ! audio/x-raw,format=S16LE ! mux." : ""));
    setProperty(writer["file"], "location", file);
    const CapsRef caps = capsFor(kSmall, "RGB");
    gst_app_src_set_caps(GST_APP_SRC(writer["in"]), caps.get());
    for (int i = 0; i < 6; ++i)
      gst_app_src_push_buffer(GST_APP_SRC(writer["in"]),
                              toBuffer(smallScene().picture(i), caps.get(), i).release());
    gst_app_src_end_of_stream(GST_APP_SRC(writer["in"]));
    writer.run();

    Masks masks;
    Launch reader(
        std::string(pictures && !audio ? "multifilesrc caps=image/png,framerate=25/1" : "filesrc") +
        " name=file ! decodebin ! govosflow ! govos output=alpha ! fakesink name=out");
    setProperty(reader["file"], "location", file);
    reader.watch("out", [&](GstBuffer* buffer) { masks.push_back(maskOf(buffer)); });
    reader.run();
    ASSERT_EQ(masks.size(), 6U);
    EXPECT_GE(meanJ(masks, expected), 0.95);
  }
}

}  // namespace
}  // namespace govos::test
