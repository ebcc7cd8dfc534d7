// Counting lines, and hiding objects.
#include <gmock/gmock.h>

#include "objects.h"
#include "tracks/line_counter.h"

namespace govos::test {
namespace {

using testing::ElementsAre;

/// What a box of 40x40 is counted as, whose middle goes through these points.
std::vector<std::string> crossingsOf(const std::string& lines, const std::vector<cv::Point>& way) {
  LineCounter counter;
  counter.setLines(lines);
  std::vector<LineCounter::Crossing> crossings;
  for (const cv::Point point : way) {
    counter.place({0, 0, 400, 200});
    counter.follow({.id = 1, .box = {point.x - 20, point.y - 20, 40, 40}}, crossings);
  }
  std::vector<std::string> texts;
  texts.reserve(crossings.size());
  for (const auto& crossing : crossings) texts.push_back(crossing.line + " " + crossing.direction);
  return texts;
}

TEST(Lines, ADirectionIsThePicturesWhicheverEndComesFirst) {
  EXPECT_THAT(
      crossingsOf("a:10%,50%,90%,50%; b:90%,50%,10%,50%", {{200, 50}, {200, 150}, {200, 50}}),
      ElementsAre("a down", "b down", "a up", "b up"));
  EXPECT_THAT(crossingsOf("200,0,230,200; 230,200,200,0", {{100, 90}, {300, 90}}),
              ElementsAre("1 right", "2 right"));
}

TEST(Lines, SomebodyWhoShufflesOnTheLineCountsOnce) {
  for (const int step : {2, 9, 19}) {
    std::vector<cv::Point> way{{200, 40}};
    for (int i = 0; i < 20; ++i) way.emplace_back(200, i % 2 == 0 ? 100 + step : 100 - step);
    way.emplace_back(200, 160);
    EXPECT_THAT(crossingsOf("a:0,100,400,100", way), ElementsAre("a down")) << step;
  }
}

TEST(Lines, GoingRoundAnEndIsNoCrossing) {
  EXPECT_THAT(
      crossingsOf("a:100,100,200,100", {{150, 50}, {250, 50}, {250, 150}, {150, 150}, {150, 50}}),
      ElementsAre("a up"));
}

TEST(LineScenes, ACrossingIsPostedAndTheOverlayDrawsTheLineAndItsTotals) {
  Rig rig("govosflow ! govos lines=gate:100,0,100,70 ! govosoverlay mode=box");
  const auto frames = play(rig, twoLanes(), 30);
  const auto messages = rig.messages(GST_MESSAGE_ELEMENT);
  ASSERT_EQ(messages.size(), 1U);
  const GstStructure* fields = gst_message_get_structure(messages[0]);
  GovosInstance object{};
  EXPECT_TRUE(govos_structure_get_instance(fields, &object));
  EXPECT_EQ(object.id, idOn(frames[20], twoLanes().labels(20) == 1));
  EXPECT_STREQ(gst_structure_get_name(fields), "govos-crossed");
  EXPECT_STREQ(gst_structure_get_string(fields, "line"), "gate");
  EXPECT_STREQ(gst_structure_get_string(fields, "direction"), "right");
  const auto caption = [&](int i) {
    cv::Mat white;
    cv::inRange(toRgba(frames[i], rig.caps())(cv::Rect(20, 20, 164, 10)), cv::Scalar::all(215),
                cv::Scalar::all(255), white);
    return cv::countNonZero(white);
  };
  EXPECT_GT(caption(1), 100);
  EXPECT_NE(caption(29), caption(1));
  const auto pixel = toRgba(frames[29], rig.caps()).at<cv::Vec4b>(60, 100);
  EXPECT_GT(std::min(pixel[0], pixel[1]), pixel[2] + 80);
}

TEST(HidingScenes, ATrackThatIsNotConfirmedIsHiddenToo) {
  const Crowd crowd(kStreet, {{{70, 72}, {1, 0}, {50, 40}}});
  Rig rig("govosflow ! govos appearance=none sensitivity=0 ! govosoverlay mode=conceal color=0");
  const auto frames = play(rig, crowd, 12);
  for (int i = 4; i < 12; ++i) {
    ASSERT_EQ(coverage(maskOf(frames[i])), 0) << i;
    cv::Mat black;
    cv::inRange(toRgba(frames[i], rig.caps()), cv::Scalar::all(0), cv::Scalar(4, 4, 4, 255), black);
    EXPECT_EQ(coverage((crowd.labels(i) > 0) & ~black), 0) << i;
    EXPECT_LT(coverage(black), 0.2) << i;
  }
}

}  // namespace
}  // namespace govos::test
