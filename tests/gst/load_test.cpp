// What is given up when a stream is late, and when it comes back.
#include <gmock/gmock.h>

#include <set>

#include "base/effort.h"
#include "direct.h"
#include "rig.h"

namespace govos::test {
namespace {

TEST(Load, AStreamIsLateForLongerEachTimeThatLatenessComesStraightBack) {
  LatenessTimer timer;
  const auto period = [&] {
    timer.noteLateness();
    int frames = 0;
    while (timer.isLate(0.25F)) ++frames;
    return frames;
  };
  EXPECT_FALSE(timer.isLate(0.25F));
  const int first = period();
  EXPECT_EQ(period(), 2 * first);
  for (int i = 0; i < 3 * first; ++i) EXPECT_FALSE(timer.isLate(0.25F));
  EXPECT_EQ(period(), first);
}

TEST(Load, ResolutionIsHalvedOnlyForALateStreamAndComesBackWhenItFits) {
  EffortControl control;
  const auto halvedAfter = [&](double seconds, bool late) {
    control.noteWork(seconds);
    return control.choose(late, 1) == Effort::Halved;
  };
  EXPECT_FALSE(halvedAfter(0.5, true));
  EXPECT_FALSE(halvedAfter(9, true)) << "One slow frame";
  EXPECT_FALSE(halvedAfter(2, false)) << "Slow, but not late";
  EXPECT_TRUE(halvedAfter(2, true));
  EXPECT_TRUE(halvedAfter(0.5, false)) << "It would be late again";
  EXPECT_TRUE(halvedAfter(0.1, true)) << "Still late";
  EXPECT_FALSE(halvedAfter(0.1, false));
}

TEST(Load, AnObjectKeepsItsMaskAndItsIdOnTheCoarserGrid) {
  constexpr int kFrames = 16;
  const Scene scene({.size = {288, 162}});
  const Footage footage(scene, kFrames);
  ExtraSettings extras;
  extras.setAppearance(Appearance::None);
  const auto play = [&](bool hurried) {
    Engine engine({.preset = Preset::Balanced}, extras);
    engine.describeStream({}, 1e4);  // No machine keeps up with that.
    for (int i = 0; i < kFrames; ++i) {
      engine.setHurried(hurried && i >= 6);
      engine.push(footage[i]);
    }
    engine.drain();
    cv::Mat mask(scene.mask(0).size(), CV_8U);
    std::set<std::uint64_t> ids;
    for (int i = 0; i < kFrames; ++i) {
      engine.pull(footage[i], maskViewOf(mask));
      EXPECT_GT(regionSimilarity(mask > 127, scene.mask(i)), 0.75) << i;
      for (const Instance& instance : engine.report().instances()) ids.insert(instance.id);
    }
    EXPECT_EQ(ids.size(), 1U);
    return mask;
  };
  EXPECT_GT(cv::norm(play(true), play(false)), 0);
}

TEST(Load, ALateStreamGivesOneFrameForEachThatComes) {
  Rig rig(kDefault);
  rig.setCaps(capsFor(kSmall));
  gst_harness_push_upstream_event(rig.harness(),
                                  gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, kFrame, GST_SECOND));
  for (int i = 0; i < 12; ++i) {
    rig.push(smallScene().picture(i));
    EXPECT_EQ(std::ssize(rig.frames()), std::max(i - 3, 0));
  }
  EXPECT_EQ(rig.finish().size(), 12U);
}

}  // namespace
}  // namespace govos::test
