// What a camera that runs day and night goes through.
#include <gmock/gmock.h>

#include <map>

#include "crowd.h"
#include "demo/spoiler.h"
#include "govos/meta.h"
#include "rig.h"
#include "wrong_options.h"

namespace govos::test {
namespace {

const cv::Size kYard{288, 162};

Masks spoilt(const std::string& line, int count, const std::string& name,
             const std::function<cv::Mat(int)>& picture) {
  Masks masks = segment(line, count, [&](int i) {
    cv::Mat result = picture(i);
    spoil(name, i, result);
    return result;
  });
  for (int i = 0; i < count; ++i) masks[i] = unspoil(name, i, masks[i]) > 127;
  return masks;
}

class SpoiltScenes : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Camera, SpoiltScenes, testing::ValuesIn(spoilerNames()),
                         [](const auto& info) { return info.param; });

TEST_P(SpoiltScenes, AnEmptyOneIsEmpty) {
  const Scene scene({.size = kYard, .subject = Subject::None, .pan = 0, .noise = 1});
  const Masks masks = spoilt(kDefault, 60, GetParam(), [&](int i) { return scene.picture(i); });
  EXPECT_LE(std::count_if(masks.begin(), masks.end(),
                          [](const cv::Mat& mask) { return coverage(mask) > 0; }),
            2);
}

TEST_P(SpoiltScenes, AVisitorIsStillFound) {
  const Scene scene({.size = kYard, .seed = 2, .subject = Subject::Visitor, .pan = 0, .noise = 1});
  const Masks masks = spoilt(kDefault, 36, GetParam(), [&](int i) { return scene.picture(i); });
  // At night it differs from its ground by less than the noise.
  EXPECT_GT(meanJ(masks, scene, 24), GetParam() == "night" ? 0.3 : 0.75);
}

TEST(CameraScenes, ASmallWalkerInHazeIsOutlined) {
  const Crowd crowd(kYard, {{{-10, 90}, {2, 0}, {14, 34}}});
  const Masks masks = spoilt(kDefault, 50, "haze", [&](int i) { return crowd.picture(i); });
  const Masks later(masks.begin() + 30, masks.end());
  EXPECT_GT(meanJ(later, [&](int i) { return crowd.labels(i + 30) > 0; }), 0.7);
}

TEST(CameraScenes, CaptionsAreNotTheObjectWhileTheCameraPans) {
  const Scene scene({.size = kYard});
  const auto picture = [&](int i) { return scene.picture(i); };
  const double clean = meanJ(segment(kDefault, 12, picture), scene);
  for (const char* name : {"logo", "clock"})
    EXPECT_GT(meanJ(spoilt(kDefault, 12, name, picture), scene), clean - 0.02) << name;
}

TEST(CameraScenes, AnObjectThatTheCameraTracksStays) {
  const Crowd crowd(kYard, {{{144, 85}, {0, 0}, {90, 80}}}, 0.01);
  EXPECT_GT(meanJ(segment(kDefault, 16, [&](int i) { return crowd.picture(i); }),
                  [&](int i) { return crowd.labels(i) > 0; }),
            0.85);
}

TEST(CameraScenes, DroppedFramesAreNoCut) {
  Rig rig(kDefault);
  rig.setCaps(capsFor(kSmall));
  for (int i = 0; i < 30; i += 3) {
    BufferRef buffer = toBuffer(smallScene().picture(i), rig.caps(), i);
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    rig.push(std::move(buffer));
  }
  for (GstBuffer* frame : rig.finish())
    EXPECT_GT(regionSimilarity(maskOf(frame),
                               smallScene().mask(static_cast<int>(GST_BUFFER_PTS(frame) / kFrame))),
              0.8);
}

TEST(Camera, ALongGapOrAStepBackEndsTheChains) {
  Rig rig("govosflow");
  rig.setCaps(capsFor(kTiny));
  for (const int i : {0, 3, 100, 90}) {
    BufferRef buffer = toBuffer(tinyScene().picture(0), rig.caps(), i);
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    rig.push(std::move(buffer));
  }
  std::string links;
  for (GstBuffer* frame : rig.finish()) {
    GovosFlow flow{};
    links += govos_buffer_get_flow(frame, &flow) && flow.previous != 0 ? '+' : '.';
  }
  EXPECT_EQ(links, ".+..");
}

TEST(Camera, MemoryThatASourceLendsGoesBackAtOnce) {
  Rig rig(kDefault);
  rig.setCaps(capsFor(kTiny));
  std::vector<std::uint8_t> area = bytesOf(toBuffer(tinyScene().picture(0), rig.caps(), 0).get());
  bool returned = false;
  rig.push(BufferRef(gst_buffer_new_wrapped_full(
      GST_MEMORY_FLAG_READONLY, area.data(), area.size(), 0, area.size(), &returned,
      [](gpointer flag) { *static_cast<bool*>(flag) = true; })));
  EXPECT_TRUE(returned);
  BufferRef own = toBuffer(tinyScene().picture(1), rig.caps(), 1);
  const GstMemory* memory = gst_buffer_peek_memory(own.get(), 0);
  rig.push(std::move(own));
  const auto frames = rig.finish();
  EXPECT_EQ(bytesOf(frames.at(0)), area);
  EXPECT_EQ(gst_buffer_peek_memory(frames.at(1), 0), memory);
}

TEST(Camera, MetasEndWithTheRawPicture) {
  for (const std::string encoder :
       {"jpegenc", "x264enc tune=zerolatency", "videoconvert ! pngenc"}) {
    Rig rig("govosflow ! govos ! " + encoder);
    for (int i = 0; i < 3; ++i) rig.push(smallScene().picture(i));
    const auto frames = rig.finish();
    EXPECT_EQ(frames.size(), 3U);
    for (GstBuffer* frame : frames) {
      for (const char* name : {GOVOS_FLOW_META_NAME, GOVOS_MASK_META_NAME})
        EXPECT_EQ(govos_buffer_get_structure(frame, name), nullptr) << encoder;
    }
  }
}

TEST(Camera, AMaskThatIsMissingForAFewFramesFiresNoAlarm) {
  const Scene empty({.size = kSmall, .seed = 4, .subject = Subject::None});
  Rig rig("govosflow ! govos post-messages=true");
  for (int i = 0; i < 30; ++i)
    rig.push((i < 4 || (i >= 8 && i < 12) ? smallScene() : empty).picture(i));
  std::vector<std::string> alarms;
  for (GstMessage* message : rig.messages(GST_MESSAGE_ELEMENT)) {
    guint64 time = 0;
    const GstStructure* fields = gst_message_get_structure(message);
    gst_structure_get_uint64(fields, "timestamp", &time);
    if (gst_structure_has_name(fields, "govos-appeared") ||
        gst_structure_has_name(fields, "govos-gone"))
      alarms.push_back(gst_structure_get_name(fields) + std::to_string(time / kFrame));
  }
  EXPECT_THAT(alarms, testing::ElementsAre("govos-appeared0", "govos-gone12"));
}

TEST(Camera, ZonesAndTheLeastAreaLeaveObjectsOut) {
  const Crowd crowd({200, 120}, {{{50, 35}, {3, 0}, {50, 36}}, {{150, 92}, {-3, 0}, {24, 20}}});
  for (const auto& [options, label] :
       std::map<std::string, int>{{"ignore=0,0,120,66", 2},
                                  {"ignore=\"50%,60%,50%,40%;0,0,1%,1%\"", 1},
                                  {"ignore=0.5,0.6,0.5,0.4", 1},
                                  {"ignore=0,0,200,0,0,140", 2},
                                  {"min-area=700", 1},
                                  {"min-area=3%", 1}}) {
    const Masks masks =
        segment("govosflow ! govos " + options, 6, [&](int i) { return crowd.picture(i); });
    EXPECT_GT(meanJ(masks, [&, wanted = label](int i) { return crowd.labels(i) == wanted; }), 0.75)
        << options;
    EXPECT_EQ(coverage(masks[4] & (crowd.labels(4) == 3 - label)), 0) << options;
  }
}

TEST(Camera, WrongZonesAndAreasAreErrorsThatSayWhy) {
  expectErrors({{"ignore=1,2,3", "ignore: \"1,2,3\" is neither"},
                {"ignore=1,2,3,x", "not a list of numbers"},
                {"ignore=1,,2,3,4", "not a list"},
                {"ignore=5,5,0,9", "empty"},
                {"ignore=70,0,9,9", "outside the picture"},
                {"ignore=1,2,3,inf", "not a list"},
                {"min-area=-1", "min-area: "},
                {"min-area=101%", "0% to 100%"},
                {"min-area=12px", "min-area: \"12px\""}});
}

}  // namespace
}  // namespace govos::test
