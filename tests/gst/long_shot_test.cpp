// Whole shots that do not fit into memory.
#include <gmock/gmock.h>

#include "objects.h"

namespace govos::test {
namespace {

// Of 256x144, the graph then holds about 16 frames, and the rest goes to disk.
const std::string kTight = "govosflow ! govos lookahead=-1 memory-limit=100 ";

TEST(LongShotScenes, EveryFrameComesBackWithItsPictureItsFlowAndItsMask) {
  Rig plain("govosflow");
  Rig rig(kTight);
  const auto inputs = play(plain, twoLanes(), 50);
  for (int i = 0; i < 50; ++i) rig.push(twoLanes().picture(i));
  EXPECT_TRUE(rig.frames().empty());
  const auto frames = rig.finish();
  ASSERT_EQ(frames.size(), 50U) << rig.complaints();
  for (int i = 1; i < 50; ++i) {
    EXPECT_EQ(bytesOf(frames[i]), bytesOf(inputs[i])) << i;
    std::array<GovosFlow, 2> flows{};
    ASSERT_TRUE(govos_buffer_get_flow(frames[i], flows.data()) &&
                govos_buffer_get_flow(inputs[i], &flows[1]));
    EXPECT_EQ(bytesOf(flows[0].backward), bytesOf(flows[1].backward)) << i;
    EXPECT_GT(regionSimilarity(maskOf(frames[i]), twoLanes().labels(i) > 0), 0.8) << i;
    EXPECT_EQ(idOn(frames[i], twoLanes().labels(i) == 1),
              idOn(frames[0], twoLanes().labels(0) == 1));
  }
}

TEST(LongShotScenes, AnObjectIsMaskedManyStretchesBeforeItFirstMoves) {
  const Crowd crowd(kStreet, {{{70, 72}, {3, 0}, {50, 40}}});
  const Masks masks = segment(kTight, 80, [&](int i) {
    cv::Mat noise(kStreet, CV_8UC3);
    cv::RNG(i + 1).fill(noise, cv::RNG::UNIFORM, 0, 5);
    return cv::Mat(crowd.picture(std::max(i - 60, 0)) + noise);
  });
  for (const int i : {0, 20, 40})
    EXPECT_GT(regionSimilarity(masks[i], crowd.labels(0) > 0), 0.7) << i;
}

TEST(LongShotScenes, ALateChoiceHoldsFromTheFirstFrame) {
  const Masks masks =
      segment(kTight + "select=43,92,34,26@1.6", 46, [](int i) { return twoLanes().picture(i); });
  for (const int i : {0, 20, 45})
    EXPECT_GT(regionSimilarity(masks[i], twoLanes().labels(i) == 2), 0.7) << i;
}

TEST(LongShot, ALimitThatHoldsTooFewFramesIsAnError) {
  Rig rig("govosflow ! govos lookahead=-1 memory-limit=16");
  for (int i = 0; i < 12 && rig.push(twoLanes().picture(i)) == GST_FLOW_OK; ++i) {
  }
  EXPECT_THAT(rig.complaints(), testing::HasSubstr("memory limit of 16 MiB"));
}

}  // namespace
}  // namespace govos::test
