// Order, timestamps and events.
#include <gmock/gmock.h>

#include <random>

#include "rig.h"
#include "video.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

void pushFrames(Rig& rig, int count) {
  for (int i = 0; i < count; ++i)
    ASSERT_EQ(rig.push(tinyScene().picture(i)), GST_FLOW_OK) << rig.complaints();
}

GstEvent* customEvent(int number) {
  return gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM,
                              gst_structure_new("test", "number", G_TYPE_INT, number, nullptr));
}

TEST(Time, EveryFrameComesOutOnceInOrderWithItsTimes) {
  for (const std::string options :
       {"output=meta", "output=alpha", "output=mask", "method=spectral", "lookahead=-1"}) {
    for (const int count : {0, 1, 2, 3, 4, 5, 11}) {
      Rig rig("govosflow ! govos " + options);
      rig.setCaps(capsFor(kTiny));
      pushFrames(rig, count);
      EXPECT_EQ(std::ssize(rig.frames()), options == "lookahead=-1" ? 0 : std::max(count - 4, 0));
      const auto frames = rig.finish();
      ASSERT_EQ(std::ssize(frames), count) << options;
      for (int i = 0; i < count; ++i) {
        EXPECT_EQ(GST_BUFFER_PTS(frames[i]), i * kFrame);
        EXPECT_EQ(GST_BUFFER_DURATION(frames[i]), kFrame);
        EXPECT_EQ(maskOf(frames[i]).size(), kTiny);
      }
    }
  }
}

TEST(Time, FlowAndALookaheadOfZeroAddNoDelay) {
  Rig rig("govosflow ! govos lookahead=0");
  for (std::size_t i = 1; i <= 3; ++i) {
    rig.push(tinyScene().picture(static_cast<int>(i)));
    EXPECT_EQ(rig.frames().size(), i);
  }
}

TEST(Time, AFrozenPictureIsNotHeldLongerThanTheLookahead) {
  Rig rig(kDefault);
  pushFrames(rig, 3);
  for (int i = 0; i < 10; ++i) rig.push(tinyScene().picture(2));
  EXPECT_GE(rig.frames().size(), 9U);
}

TEST(Time, DrainsSeveralTimesInARow) {
  Rig rig(kDefault);
  std::size_t pushed = 0;
  for (const int count : {3, 0, 0, 6, 1}) {
    pushFrames(rig, count);
    pushed += count;
    gst_pad_peer_query(rig.harness()->srcpad, QueryRef(gst_query_new_drain()).get());
    EXPECT_EQ(rig.frames().size(), pushed);
  }
}

TEST(Time, AGapComesOutAfterTheFramesBeforeIt) {
  Rig rig(kDefault);
  pushFrames(rig, 3);
  rig.send(gst_event_new_gap(3 * kFrame, kFrame));
  EXPECT_EQ(rig.frames().size(), 3U);
  EXPECT_EQ(GST_EVENT_TYPE(rig.outputs().back().event.get()), GST_EVENT_GAP);
}

TEST(Time, MissingOrUnevenTimestampsAreKeptAndHardlyChangeTheMasks) {
  const Masks expected = segment(kDefault, 8, tinyScene());
  for (const bool timed : {false, true}) {
    const auto timeOf = [timed](int i) { return timed ? kFrame * i * i : GST_CLOCK_TIME_NONE; };
    Rig rig(kDefault);
    rig.setCaps(capsFor(kTiny, "I420", "framerate=0/1"));
    for (int i = 0; i < 8; ++i) {
      BufferRef buffer = toBuffer(tinyScene().picture(i), rig.caps(), i);
      GST_BUFFER_PTS(buffer.get()) = timeOf(i);
      GST_BUFFER_DURATION(buffer.get()) = GST_CLOCK_TIME_NONE;
      rig.push(std::move(buffer));
    }
    const auto frames = rig.finish();
    for (int i = 0; i < 8; ++i) {
      EXPECT_EQ(GST_BUFFER_PTS(frames.at(i)), timeOf(i));
      EXPECT_GT(regionSimilarity(maskOf(frames[i]), expected[i]), 0.9);
    }
  }
}

TEST(Time, AFlushDropsHeldFramesAndKeepsHeldTags) {
  Rig rig(kDefault);
  pushFrames(rig, 3);
  rig.send(gst_event_new_tag(gst_tag_list_new(GST_TAG_TITLE, "kept", nullptr)));
  rig.flush();
  pushFrames(rig, 2);
  EXPECT_TRUE(rig.frames().empty());
  gst_pad_peer_query(rig.harness()->srcpad, QueryRef(gst_query_new_drain()).get());
  EXPECT_TRUE(EventRef(gst_pad_get_sticky_event(rig.harness()->sinkpad, GST_EVENT_TAG, 0)));
  ASSERT_EQ(rig.frames().size(), 2U);
  EXPECT_EQ(GST_BUFFER_PTS(rig.frames()[0]), 3 * kFrame);
}

TEST(Time, OtherElementsMetasSurvive) {
  for (const std::string output : {"meta", "alpha", "mask"}) {
    Rig rig("govosflow ! govosprior ! govos output=" + output + " ! govosoverlay");
    rig.setCaps(capsFor(kTiny));
    BufferRef buffer = toBuffer(tinyScene().picture(0), rig.caps(), 0);
    gst_buffer_add_reference_timestamp_meta(
        buffer.get(), CapsRef(gst_caps_new_empty_simple("timestamp/x-test")).get(), 77, 0);
    gst_buffer_add_video_region_of_interest_meta(buffer.get(), "face", 1, 2, 3, 4);
    rig.push(std::move(buffer));
    GstBuffer* frame = rig.finish().at(0);
    ASSERT_NE(gst_buffer_get_reference_timestamp_meta(frame, nullptr), nullptr) << output;
    EXPECT_STREQ(
        g_quark_to_string(gst_buffer_get_video_region_of_interest_meta_id(frame, 0)->roi_type),
        "face");
  }
}

TEST(Time, AWholeShotStopsAtItsMemoryLimit) {
  Rig rig("govosflow ! govos method=spectral lookahead=-1 memory-limit=1");
  int accepted = 0;
  while (accepted < 20 && rig.push(tinyScene().picture(accepted)) == GST_FLOW_OK) ++accepted;
  EXPECT_LT(accepted, 20);
  EXPECT_THAT(rig.complaints(), HasSubstr("memory limit of 1 MiB"));
}

TEST(Time, LoopingSegmentSeeksDeliverEveryLoopWhole) {
  std::vector<GstClockTime> times;
  Launch launch(
      "videotestsrc pattern=ball ! video/x-raw,width=64,height=36,framerate=25/1 ! govosflow ! "
      "govos ! fakesink name=out");
  ASSERT_TRUE(launch.reach(GST_STATE_PAUSED));
  launch.watch("out", [&](GstBuffer* buffer) { times.push_back(GST_BUFFER_PTS(buffer)); });
  const auto seek = [&](int flags) {
    gst_element_seek(launch.get(), 1, GST_FORMAT_TIME, static_cast<GstSeekFlags>(flags),
                     GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, 6 * kFrame);
  };
  seek(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT);
  int loops = 1;
  launch.run({[&](GstMessage* message) {
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_SEGMENT_DONE)
      seek(++loops < 3 ? GST_SEEK_FLAG_SEGMENT : 0);
  }});
  ASSERT_EQ(times.size(), 18U);
  for (std::size_t i = 0; i < times.size(); ++i) EXPECT_EQ(times[i], i % 6 * kFrame);
}

TEST(Time, PlaysInReverse) {
  std::vector<GstClockTime> times;
  double covered = 0;
  Launch launch(
      "videotestsrc pattern=ball ! video/x-raw,width=160,height=120,framerate=25/1 ! govosflow ! "
      "govos ! fakesink name=out");
  ASSERT_TRUE(launch.reach(GST_STATE_PAUSED));
  launch.watch("out", [&](GstBuffer* buffer) {
    times.push_back(GST_BUFFER_PTS(buffer));
    covered += coverage(maskOf(buffer));
  });
  ASSERT_TRUE(gst_element_seek(launch.get(), -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                               GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, 12 * kFrame));
  launch.run();
  ASSERT_GE(times.size(), 12U);
  EXPECT_TRUE(std::is_sorted(times.rbegin(), times.rend()));
  EXPECT_EQ(times.back(), 0U);
  EXPECT_GT(covered / static_cast<double>(times.size()), 0.02);
}

/// Sends one random thing, and notes what should come out for it.
void sendRandom(Rig& rig, std::mt19937& random, int number, std::vector<std::string>& expected) {
  const auto pick = [&](auto... choices) {
    return std::array{choices...}[random() % sizeof...(choices)];
  };
  const unsigned roll = random() % 30;
  if (roll == 0) {
    rig.setCaps(
        capsFor(pick(kTiny, cv::Size(33, 47), cv::Size(2, 2)), pick("I420", "RGB", "P010_10LE")));
  } else if (roll == 1) {
    rig.send(gst_event_new_gap(0, 1));
    expected.emplace_back("gap");
  } else if (roll == 2) {
    rig.startSegment();
  } else if (roll == 3) {
    setProperty(rig.element("g").get(), "lookahead", pick("-1", "0", "1", "4", "9"));
  } else if (roll == 4) {
    setProperty(rig.element("g").get(), "method", pick("anchored", "spectral"));
  } else if (roll == 5) {
    setProperty(rig.element("g").get(), "output", pick("meta", "alpha", "mask"));
  } else if (roll <= 7) {
    rig.send(customEvent(number));
    expected.emplace_back("custom-downstream");
  } else if (roll == 8) {
    rig.send(gst_event_new_tag(gst_tag_list_new(GST_TAG_TRACK_NUMBER, number + 1, nullptr)));
    expected.emplace_back("tag");
  } else {
    const GstVideoInfo info = parseCaps(rig.caps());
    // Some frames repeat the one before, and some follow a cut.
    const Scene shot({.size = {info.width, info.height}, .seed = 1U + number / 17});
    BufferRef buffer = toBuffer(shot.picture(number / 2), rig.caps(), number);
    if (roll == 9) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    EXPECT_EQ(rig.push(std::move(buffer)), GST_FLOW_OK) << rig.complaints();
    expected.push_back(std::to_string(number) + " at " + std::to_string(info.width) +
                       (roll == 9 ? " discont" : ""));
  }
}

TEST(Time, RandomFramesEventsAndCapsComeOutAsTheyWentIn) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    std::mt19937 random(seed);
    Rig rig("govosflow ! govosprior ! govos name=g ! govosoverlay");
    rig.setCaps(capsFor(kTiny));
    std::vector<std::string> expected;
    for (int number = 0; number < 70; ++number) sendRandom(rig, random, number, expected);
    rig.finish();

    std::vector<std::string> found;
    for (const Rig::Output& output : rig.outputs()) {
      if (GstBuffer* buffer = output.buffer.get()) {
        const int width = parseCaps(output.caps.get()).width;
        EXPECT_EQ(maskOf(buffer).cols, width);
        found.push_back(std::to_string(GST_BUFFER_PTS(buffer) / kFrame) + " at " +
                        std::to_string(width) + (GST_BUFFER_IS_DISCONT(buffer) ? " discont" : ""));
      } else if (const std::string name = GST_EVENT_TYPE_NAME(output.event.get());
                 name == "gap" || name == "tag" || name == "custom-downstream") {
        found.push_back(name);
      }
    }
    EXPECT_EQ(found, expected) << "seed " << seed;
    EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
  }
}

}  // namespace
}  // namespace govos::test
