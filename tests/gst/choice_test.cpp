// Choosing an object.
#include <gmock/gmock.h>

#include "media/pictures.h"
#include "objects.h"
#include "wrong_options.h"

namespace govos::test {
namespace {

TEST(ChoiceScenes, APointOrABoxChoosesOneMoverThroughACrossing) {
  const Crowd crowd(kStreet, {{{60, 72}, {3, 0}, {44, 40}}, {{190, 78}, {-3, 0}, {44, 56}}});
  for (const std::string options :
       {"select=60,72", "select=38,52,44,40", "select=60,72 appearance=none",
        "select=38,52,44,40 appearance=none"}) {
    const Masks masks =
        segment("govosflow ! govos " + options, 42, [&](int i) { return crowd.picture(i); });
    const auto truth = [&](int i) { return crowd.labels(i) == 1; };
    EXPECT_GT(meanJ(masks, truth, 0, 12), 0.8) << options;
    EXPECT_GT(meanJ(masks, truth, 34), 0.8) << options;
    for (int i = 0; i < 42; ++i)
      EXPECT_LT(coverage(masks[i] & (crowd.labels(i) == 2)), 0.3 * coverage(crowd.labels(i) == 2))
          << options << i;
  }
}

TEST(ChoiceScenes, APartThatComesOutFromBehindSomethingIsTheObjectAgain) {
  const Crowd crowd(kStreet, {{{62, 72}, {3, 0}, {120, 44}}, {{150, 72}, {0, 0}, {44, 400}}});
  const Masks masks = segment("govosflow ! govos select=2,50,120,44 appearance=none", 36,
                              [&](int i) { return crowd.picture(i); });
  EXPECT_GT(meanJ(
                masks, [&](int i) { return crowd.labels(i) == 1; }, 28),
            0.8);
}

TEST(ChoiceScenes, AStillObjectCanBeChosen) {
  const Crowd crowd(kStreet, {{{70, 45}, {3, 0}, {50, 36}}, {{180, 100}, {0, 0}, {40, 36}}});
  for (const std::string options : {"select=180,100", "select=160,82,40,36 appearance=none"}) {
    const Masks masks =
        segment("govosflow ! govos " + options, 40, [&](int i) { return crowd.picture(i); });
    EXPECT_GT(meanJ(masks, [&](int i) { return crowd.labels(i) == 2; }), 0.85) << options;
  }
}

TEST(ChoiceScenes, AChosenObjectThatIsGoneLeavesAnEmptyMaskAndAMessage) {
  const Crowd crowd(kStreet, {{{40, 45}, {-4, 0}, {40, 36}}, {{200, 60}, {-4, 0}, {40, 36}}});
  Rig rig("govosflow ! govos select=40,45 post-messages=true");
  const auto frames = play(rig, crowd, 44);
  for (int i = 20; i < 44; ++i) EXPECT_EQ(coverage(maskOf(frames[i])), 0) << i;
  EXPECT_THAT(namesOf(rig), testing::Contains("govos-lost").Times(1));
}

TEST(ChoiceScenes, AStrangerAfterACutIsNotTheObjectAndTheRealOneIsFoundAgain) {
  const Scene own({.size = kStreet});
  // It has the same colours, in stripes, and another shape.
  const Scene elsewhere({.size = kStreet, .seed = 4, .subject = Subject::None});
  const cv::Scalar colour = cv::mean(own.picture(0), own.mask(0));
  const auto picture = [&](int i) {
    if (i < 8 || i >= 24) return own.picture(i);
    cv::Mat result = elsewhere.picture(i);
    for (int k = 0; k < 10; ++k)
      result(cv::Rect(60 + 2 * i, 30 + 8 * k, 36, 8)) = colour + cv::Scalar::all(k % 2 * 50 - 25);
    return result;
  };
  Rig rig("govosflow ! govos name=g");
  g_object_set(rig.element("g").get(), "select-mask", toSample(own.mask(0) / 255).get(), nullptr);
  for (int i = 0; i < 36; ++i) rig.push(picture(i));
  const auto frames = rig.finish();
  for (int i = 8; i < 24; ++i) EXPECT_EQ(coverage(maskOf(frames[i])), 0) << i;
  EXPECT_GT(regionSimilarity(maskOf(frames[34]), own.mask(34)), 0.8);
}

TEST(ChoiceScenes, WithAWholeShotAChoiceIsCarriedBack) {
  for (const std::string options : {"", " appearance=none"}) {
    const Masks masks = segment("govosflow ! govos lookahead=-1 select=133,92,34,26@0.4" + options,
                                14, [](int i) { return twoLanes().picture(i); });
    for (int i = 0; i < 14; ++i)
      EXPECT_GT(regionSimilarity(masks[i], twoLanes().labels(i) == 2), 0.7) << options << i;
  }
}

TEST(ChoiceScenes, OneThatCrossesTheChosenObjectIsNotTakenInEitherDirectionOfTime) {
  const Crowd crowd(kStreet, {{{50, 66}, {4, 0}, {40, 60}}, {{206, 78}, {-4, 0}, {40, 60}}});
  for (const auto& [options, frame] :
       {std::pair("select=30,36,40,60", 36), {"lookahead=-1 select=182,36,40,60@1.52", 2}}) {
    const Masks masks = segment(std::string("govosflow ! govos ") + options, 40,
                                [&](int i) { return crowd.picture(i); });
    EXPECT_GT(regionSimilarity(masks[frame], crowd.labels(frame) == 1), 0.8) << options;
  }
}

TEST(ChoiceScenes, ANeighbourThatTouchesItIsTakenOnlyIfTheMaskHasIt) {
  const Crowd crowd(kStreet, {{{60, 72}, {2, 0}, {44, 80}}, {{98, 76}, {2, 0}, {44, 72}}});
  for (const bool both : {false, true}) {
    const auto wanted = [&](int i) -> cv::Mat {
      return both ? crowd.labels(i) > 0 : crowd.labels(i) == 1;
    };
    Rig rig("govosflow ! govos name=g");
    g_object_set(rig.element("g").get(), "select-mask", toSample(wanted(0) / 255).get(), nullptr);
    EXPECT_GT(regionSimilarity(maskOf(play(rig, crowd, 30)[28]), wanted(28)), 0.8) << both;
  }
}

TEST(ChoiceScenes, ItDoesNotTakeTheStillThingThatItComesToRestOn) {
  for (const unsigned seed : {1, 2, 3, 4, 5, 6}) {
    const Crowd crowd(kStreet, {{{70, 72}, {2, 0}, {70, 110}}, {{130, 84}, {0, 0}, {26, 60}}}, 0,
                      seed);
    const auto moment = [](int i) { return std::min(i, 28); };
    Rig rig("govosflow ! govos name=g");
    g_object_set(rig.element("g").get(), "select-mask",
                 toSample((crowd.labels(0) == 1) / 255).get(), nullptr);
    for (int i = 0; i < 60; ++i) rig.push(crowd.picture(moment(i)));
    const cv::Mat mask = maskOf(rig.finish()[58]);
    const cv::Mat thing = crowd.labels(28) == 2;
    EXPECT_LT(coverage(mask & thing), 0.3 * coverage(thing)) << seed;
    EXPECT_GT(regionSimilarity(mask, crowd.labels(28) == 1), 0.85) << seed;
  }
}

TEST(ChoiceScenes, ATwinThatGoesAlongsideIsNotTakenInEitherDirectionOfTime) {
  const Crowd chosen(kStreet, {{{60, 50}, {3, 0}, {50, 36}}});
  const Crowd twin(kStreet, {{{60, 98}, {3, 0}, {50, 36}}});
  const auto picture = [&](int i) {
    cv::Mat result = chosen.picture(i);
    twin.picture(i).copyTo(result, twin.labels(i));
    return result;
  };
  for (const std::string options : {"", " appearance=none"}) {
    const Masks masks =
        segment("govosflow ! govos lookahead=-1 select=71,32,50,36@0.48" + options, 24, picture);
    for (int i = 0; i < 24; ++i)
      EXPECT_GT(regionSimilarity(masks[i], chosen.labels(i) == 1), 0.75) << options << i;
  }
}

TEST(ChoiceScenes, ABallOfAFewNodesIsKept) {
  const Scene court({.size = {480, 270}, .subject = Subject::None});
  const auto ball = [&](int i) {
    cv::Mat mask = cv::Mat::zeros(court.size(), CV_8U);
    cv::circle(mask, {40 + 6 * i, 240 - static_cast<int>(40 * std::abs(std::sin(i / 8.0)))}, 3, 255,
               cv::FILLED);
    return mask;
  };
  const Masks masks = segment("govosflow ! govos select=37,237,7,7", 40, [&](int i) {
    return court.picture(i).setTo(cv::Scalar(220, 240, 60), ball(i));
  });
  int kept = 0;
  for (int i = 0; i < 40; ++i) kept += regionSimilarity(masks[i], ball(i)) > 0.25 ? 1 : 0;
  EXPECT_GE(kept, 36);
}

TEST(Choice, ItCanChangeWhilePlayingAndOutlastsANewEngine) {
  Rig rig("govosflow ! govos name=g select=171,105@0.12");
  const auto set = [&](const char* name, const char* value) {
    g_object_set(rig.element("g").get(), name, value, nullptr);
  };
  for (int i = 0; i < 18; ++i) {
    if (i == 6) set("select", "88,45");
    if (i == 10) set("min-area", "1");
    if (i == 14) set("select", "");
    rig.push(twoLanes().picture(i));
  }
  std::string found;
  for (GstBuffer* frame : rig.finish()) {
    const cv::Mat truth = twoLanes().labels(static_cast<int>(found.size()));
    found +=
        ".12b"[(idOn(frame, truth == 1) != 0 ? 1 : 0) + (idOn(frame, truth == 2) != 0 ? 2 : 0)];
  }
  EXPECT_EQ(found, "bbb22211111111bbbb");
}

TEST(Choice, AMaskKeepsItsLabels) {
  Rig rig("govosflow ! govos name=g");
  g_object_set(rig.element("g").get(), "select-mask", toSample(twoLanes().labels(0) * 7).get(),
               nullptr);
  const cv::Mat labels = labelsOf(play(rig, twoLanes(), 8)[7]);
  for (const int walker : {1, 2})
    EXPECT_GT(regionSimilarity(labels == 7 * walker, twoLanes().labels(7) == walker), 0.8);
}

TEST(Choice, WrongOnesAreErrorsThatSayWhy) {
  expectErrors({{"select=64,3", "outside the picture, which is 64x36"},
                {"select=-1,3", "outside"},
                {"select=70,0,5,5", "outside"},
                {"select=3,3,0,5", "empty"},
                {"select=3", "not X,Y"},
                {"select=left", "not X,Y"},
                {"select=3,nan", "not X,Y"},
                {"select=3,3@soon", "@SECONDS"},
                {"select=3,3 method=spectral", "anchored"},
                {"identities=false output=labels lookahead=0", "identities"}});
}

}  // namespace
}  // namespace govos::test
