// What is given up when a stream is late, and when it comes back.
#include <gmock/gmock.h>

#include <set>

#include "base/effort.h"
#include "direct.h"
#include "govos/meta.h"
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

/// A live source whose frames each take `cost` to work on, or a tenth of that if they are skipped.
/// Returns the delay at the end.
GstClockTime playSlowly(Rig& rig, int frames, GstClockTime cost, GstClockTime start = 0) {
  GstClockTime now = start;
  addProbe(rig.element("f").get(), "src", GST_PAD_PROBE_TYPE_BUFFER, [&](GstPadProbeInfo* info) {
    GovosFlow flow{};
    govos_buffer_get_flow(GST_PAD_PROBE_INFO_BUFFER(info), &flow);
    gst_harness_set_time(rig.harness(), now += flow.skipped ? cost / 10 : cost);
    return GST_PAD_PROBE_OK;
  });
  const Scene scene({.size = kSmall, .pan = 0.002});
  for (int i = 0; i < frames; ++i) {
    gst_harness_set_time(rig.harness(), now = std::max(now, start + i * kFrame));
    rig.push(scene.picture(i));
  }
  rig.finish();
  return now - start - (frames - 1) * kFrame;
}

TEST(Load, ALiveStreamKeepsUpWithoutQosAndSaysSo) {
  Rig rig("govosflow name=f ! govos");
  EXPECT_LT(playSlowly(rig, 100, 2 * kFrame), GST_SECOND / 2);
  EXPECT_THAT(rig.complaints(GST_MESSAGE_WARNING), testing::HasSubstr("faster than"));
  const auto frames = rig.frames();
  ASSERT_EQ(frames.size(), 100U);
  for (int i = 10; i < 100; ++i) {
    GovosInstance object{};
    gpointer state = nullptr;
    EXPECT_TRUE(govos_buffer_iterate_instances(frames[i], &state, &object) && object.id == 1) << i;
  }
}

TEST(Load, ADelayBeforeUsIsNoLateness) {
  Rig rig("govosflow name=f ! govos");
  EXPECT_EQ(playSlowly(rig, 20, kFrame / 2, 5 * GST_SECOND), kFrame / 2);
  EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
}

TEST(Load, AFileIsNeverLate) {
  Rig rig("govosflow name=f ! govos");
  gst_harness_set_live(rig.harness(), FALSE);
  EXPECT_EQ(playSlowly(rig, 20, 2 * kFrame), 21 * kFrame);
  EXPECT_EQ(rig.complaints(GST_MESSAGE_WARNING), "");
}

TEST(Load, ASourceThatIsSlowByItselfLeavesNoBacklog) {
  Backlog backlog;
  for (int i = 0; i < 100; ++i)
    EXPECT_LT(backlog.add({.due = 0.04 * i, .now = 0.05 * i, .waited = 0.045}), 0) << i;
}

}  // namespace
}  // namespace govos::test
