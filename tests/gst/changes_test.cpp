// Properties that change while the stream plays.
#include <gmock/gmock.h>

#include "media/pictures.h"
#include "objects.h"

namespace govos::test {
namespace {

using Change = std::pair<const char*, const char*>;

void change(const Rig& rig, const Change& setting) {
  setProperty(rig.element("g").get(), setting.first, setting.second);
}

TEST(ChangeScenes, AStoppedObjectKeepsItsMaskAndItsId) {
  const Scene scene({.size = kStreet, .subject = Subject::Visitor, .pan = 0, .noise = 1});
  const std::vector<Change> changes{
      {"min-area", "20"},     {"ignore", "0,0,9,9"},   {"max-objects", "3"},
      {"sensitivity", "0.6"}, {"radius", "2"},         {"threads", "1"},
      {"lookahead", "2"},     {"identities", "false"}, {"identities", "true"}};
  for (const std::string options : {"", "appearance=none"}) {
    Rig rig("govosflow ! govos name=g " + options);
    for (int i = 0; i < 94; ++i) {
      if (i >= 42 && i % 6 == 0) change(rig, changes.at((i - 42) / 6));
      rig.push(scene.picture(i));
    }
    const auto frames = rig.finish();
    for (int i = 36; i < 94; ++i)
      EXPECT_GT(regionSimilarity(maskOf(frames[i]), scene.mask(i)), 0.8) << options << i;
    EXPECT_EQ(idOn(frames.back(), scene.mask(93)), 1U) << options;
  }
}

TEST(ChangeScenes, AStoppedObjectOutlastsOtherPresetsNetworksAndBackEnds) {
  const Scene scene({.size = kStreet, .subject = Subject::Visitor, .pan = 0, .noise = 1});
  const std::vector<Change> changes{{"appearance", "none"}, {"appearance", "auto"},
                                    {"preset", "quality"},  {"preset", "fast"},
                                    {"backend", "cpu"},     {"preset", "balanced"}};
  Rig rig("govosflow ! govos name=g");
  for (int i = 0; i < 90; ++i) {
    if (i >= 42 && i % 8 == 2) change(rig, changes.at((i - 42) / 8));
    rig.push(scene.picture(i));
  }
  const auto frames = rig.finish();
  for (int i = 36; i < 90; ++i) EXPECT_EQ(idOn(frames[i], scene.mask(i)), 1U) << i;
}

TEST(Changes, AMoverKeepsItsIdThroughAnotherMethod) {
  Rig rig("govosflow ! govos name=g");
  for (int i = 0; i < 24; ++i) {
    if (i % 8 == 0) change(rig, {"method", i == 8 ? "spectral" : "anchored"});
    rig.push(smallScene().picture(i));
  }
  const auto frames = rig.finish();
  for (const int i : {5, 13, 21}) EXPECT_EQ(idOn(frames[i], smallScene().mask(i)), 1U) << i;
}

TEST(ChangeScenes, AHiddenChoiceIsStillLookedFor) {
  const Scene own({.size = kStreet});
  const Scene elsewhere({.size = kStreet, .seed = 4, .subject = Subject::None});
  for (const Change& setting :
       {Change("min-area", "5"), {"lookahead", "2"}, {"appearance", "none"}}) {
    Rig rig("govosflow ! govos name=g");
    g_object_set(rig.element("g").get(), "select-mask", toSample(own.mask(0) / 255).get(), nullptr);
    for (int i = 0; i < 36; ++i) {
      if (i == 18) change(rig, setting);
      rig.push((i < 8 || i >= 24 ? own : elsewhere).picture(i));
    }
    EXPECT_EQ(idOn(rig.finish()[34], own.mask(34)), 1U) << setting.first;
  }
}

TEST(Changes, ALimitHidesAnObjectWhichComesBackWithItsId) {
  Rig rig("govosflow ! govos name=g lookahead=1");
  for (int i = 0; i < 12; ++i) {
    if (i == 4) change(rig, {"max-objects", "1"});
    if (i == 8) change(rig, {"max-objects", "0"});
    rig.push(twoLanes().picture(i));
  }
  const auto frames = rig.finish();
  const auto idAt = [&](int i) { return idOn(frames[i], twoLanes().labels(i) == 2); };
  EXPECT_THAT((std::array{idAt(2), idAt(5), idAt(10)}), testing::ElementsAre(2, 0, 2));
}

TEST(Changes, AChoiceOutlastsANewEngineAndCanEndWithItsMethod) {
  Rig rig("govosflow ! govos name=g select=70,45");
  for (int i = 0; i < 18; ++i) {
    if (i == 6) change(rig, {"appearance", "none"});
    if (i == 12) change(rig, {"select", ""});
    if (i == 12) change(rig, {"method", "spectral"});
    ASSERT_EQ(rig.push(twoLanes().picture(i)), GST_FLOW_OK) << rig.complaints();
  }
  const auto frames = rig.finish();
  ASSERT_EQ(frames.size(), 18U);
  EXPECT_GT(regionSimilarity(maskOf(frames[10]), twoLanes().labels(10) == 1), 0.7);
}

TEST(Changes, AfterAChoiceAWholeShotIsNoLongerHeld) {
  Rig rig("govosflow ! govos lookahead=-1 memory-limit=40 select=76,45@0.08");
  for (int i = 0; i < 30; ++i)
    ASSERT_EQ(rig.push(twoLanes().picture(i)), GST_FLOW_OK) << rig.complaints();
  EXPECT_EQ(rig.frames().size(), 26U);
  const auto frames = rig.finish();
  for (const int i : {0, 1, 2, 29})
    EXPECT_GT(regionSimilarity(maskOf(frames[i]), twoLanes().labels(i) == 1), 0.7) << i;
}

}  // namespace
}  // namespace govos::test
