// Several prompts, and corrections.
#include <gmock/gmock.h>

#include "engine/prompt_schedule.h"
#include "objects.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

/// The share of `part` that a mask has.
double shareOf(const cv::Mat& part, const cv::Mat& mask) {
  return coverage(part & mask) / coverage(part);
}

class PromptScenes : public testing::TestWithParam<std::string> {
 protected:
  static Masks masksOf(const Crowd& crowd, const std::string& options) {
    return segment("govosflow ! govos " + GetParam() + " " + options, 16,
                   [&](int i) { return crowd.picture(i); });
  }
};

TEST_P(PromptScenes, ObjectsGetTheirLabelsInTheOrderGiven) {
  Rig rig("govosflow ! govos " + GetParam() + R"( select="180,105; 51,27,50,36@0.08")");
  const auto frames = play(rig, twoLanes(), 10);
  EXPECT_EQ(instancesOf(frames[1]).size(), 1U);
  for (const int label : {1, 2}) {
    EXPECT_GT(regionSimilarity(labelsOf(frames[9]) == label, twoLanes().labels(9) == 3 - label),
              0.8)
        << label;
  }
}

TEST_P(PromptScenes, NotRemovesAJoinedNeighbourForTheRestOfTheShot) {
  const Crowd crowd(kStreet, {{{60, 72}, {2, 0}, {44, 80}}, {{98, 76}, {2, 0}, {44, 72}}});
  const auto labels = [&](int i) { return crowd.labels(i); };
  const Masks masks = masksOf(crowd, R"(select="38,32,44,80; also 98,76; not 110,76@0.2")");
  EXPECT_GT(shareOf(labels(3) == 2, masks[3]), 0.8);
  for (int i = 5; i < 16; ++i) {
    EXPECT_LT(shareOf(labels(i) == 2, masks[i]), 0.1) << i;
    EXPECT_GT(shareOf(labels(i) == 1, masks[i]), 0.8) << i;
  }
}

TEST_P(PromptScenes, AlsoKeepsAMissedPartUnderTheSameLabel) {
  Rig rig("govosflow ! govos " + GetParam() + R"( select="70,45; also 165,105@0.2")");
  const auto frames = play(rig, twoLanes(), 16);
  EXPECT_EQ(shareOf(twoLanes().labels(3) == 2, maskOf(frames[3])), 0);
  for (int i = 5; i < 16; ++i)
    EXPECT_GT(regionSimilarity(labelsOf(frames[i]) == 1, twoLanes().labels(i) > 0), 0.8) << i;
}

TEST_P(PromptScenes, InAWholeShotACorrectionHoldsBeforeItsFrameToo) {
  const Masks added = masksOf(twoLanes(), R"(lookahead=-1 select="70,45; also 150,105@0.4")");
  EXPECT_GT(regionSimilarity(added[1], twoLanes().labels(1) > 0), 0.75);
  const Crowd crowd(kStreet, {{{60, 72}, {2, 0}, {44, 80}}, {{98, 76}, {2, 0}, {44, 72}}});
  const Masks removed =
      masksOf(crowd, R"(lookahead=-1 select="38,32,44,80; also 98,76; not 120,76@0.4")");
  EXPECT_LT(shareOf(crowd.labels(1) == 2, removed[1]), 0.15);
  EXPECT_GT(shareOf(crowd.labels(1) == 1, removed[1]), 0.8);
}

INSTANTIATE_TEST_SUITE_P(Presets, PromptScenes, testing::Values("", "appearance=none"));
INSTANTIATE_TEST_SUITE_P(Sam, PromptScenes, testing::Values("preset=best"));

TEST(Prompts, AWrongListIsAnErrorThatNamesItsEntry) {
  for (const auto& [list, cause] : {std::pair("1,2; maybe 3,4", "\"maybe 3,4\" is not X,Y"),
                                    {"not 1,2", "has no object before it"},
                                    {"1,2@2; also 3,4@1", "earlier time than its object"},
                                    {"1,2; also", "\"also\" is not X,Y"},
                                    {"1,2; mask", "more masks than select-masks has"}}) {
    EXPECT_THAT(errorOf([text = list] { const PromptSchedule schedule(text, {}); }),
                HasSubstr(cause));
  }
}

TEST(SamScenes, MoversAreOutlinedWithNoPromptInAWholeShotAndForward) {
  for (const std::string lookahead : {"-1", "4"}) {
    Rig rig("govosflow preset=best ! govos preset=best post-messages=true lookahead=" + lookahead);
    const auto frames = play(rig, twoLanes(), 16);
    ASSERT_EQ(frames.size(), 16U) << rig.complaints();
    EXPECT_EQ(instancesOf(frames[14]).size(), 2U);
    for (int i = lookahead == "-1" ? 0 : 10; i < 16; ++i)
      EXPECT_GT(regionSimilarity(maskOf(frames[i]), twoLanes().labels(i) > 0), 0.9)
          << lookahead << i;
    EXPECT_EQ(std::ranges::count(namesOf(rig), "govos-progress") > 0, lookahead == "-1");
  }
}

TEST(SamScenes, AMaskOfAGroupKeepsItsSmallMember) {
  const Crowd group(kStreet, {{{60, 72}, {1, 0}, {60, 100}}, {{200, 40}, {-2, 3}, {20, 24}}});
  Rig rig("govosflow ! govos name=g preset=best lookahead=-1");
  g_object_set(rig.element("g").get(), "select-mask", toSample(group.labels(0) > 0).get(), nullptr);
  const auto frames = play(rig, group, 20);
  ASSERT_EQ(frames.size(), 20U) << rig.complaints();
  EXPECT_EQ(instancesOf(frames[19]).size(), 1U);
  for (const int member : {1, 2})
    EXPECT_GT(shareOf(group.labels(19) == member, maskOf(frames[19])), 0.8) << member;
}

TEST(SamScenes, AnObjectIsMaskedUpToTheFrameInWhichItVanishesAndFromThatInWhichItReturns) {
  const Crowd walker(kStreet, {{{60, 72}, {2, 0}, {44, 80}}});
  const Crowd nobody(kStreet, {});
  const auto isHidden = [](int i) { return i >= 7 && i < 13; };
  const Masks masks = segment("govosflow ! govos preset=best lookahead=-1 select=38,32,44,80", 20,
                              [&](int i) { return (isHidden(i) ? nobody : walker).picture(i); });
  ASSERT_EQ(masks.size(), 20U);
  for (int i = 0; i < 20; ++i) {
    if (isHidden(i)) {
      EXPECT_EQ(coverage(masks[i]), 0) << i;
    } else {
      EXPECT_GT(regionSimilarity(masks[i], walker.labels(i) > 0), 0.9) << i;
    }
  }
}

TEST(SamScenes, AnEmptySceneStaysEmpty) {
  const Scene scene({.size = kStreet, .subject = Subject::None, .noise = 2});
  for (const cv::Mat& mask : segment("govosflow ! govos preset=best lookahead=-1", 16, scene))
    EXPECT_EQ(coverage(mask), 0);
}

}  // namespace
}  // namespace govos::test
