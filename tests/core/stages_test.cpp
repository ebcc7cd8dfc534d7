// Each stage by itself, on a few small planes.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "direct.h"
#include "engine/intake.h"
#include "evidence/head_outliner.h"
#include "image/sums.h"

namespace govos::test {
namespace {

constexpr Size kPlaneSize{48, 32};
constexpr Rect kLeft{6, 10, 10, 10};
constexpr Rect kRight{30, 10, 10, 10};

Plane boxes(std::initializer_list<Rect> all, float level = 1, Size grid = kPlaneSize) {
  Plane plane(grid);
  for (const Rect box : all) {
    for (int y = box.y; y < box.y + box.height; ++y)
      std::fill_n(&plane(box.x, y), box.width, level);
  }
  return plane;
}

float meanIn(const Plane& plane, Rect box) {
  return dot(plane, boxes({box}, 1, plane.size())) / static_cast<float>(box.size().area());
}

/// Frames in which nothing moves, of a picture that a test may paint on.
struct StillFrames {
  StillFrames() {
    picture.colour = {Plane(kPlaneSize, 100), Plane(kPlaneSize, 128), Plane(kPlaneSize, 128)};
    picture.meanLuma = 100;
    Link& link = pair.forward;
    link = {.flow = {Plane(kPlaneSize), Plane(kPlaneSize)},
            .known = Plane(kPlaneSize, 1),
            .open = Plane(kPlaneSize, 1)};
    link.target.generate(kPlaneSize, [](int i) { return i; });
    pair.backward = link;
  }

  [[nodiscard]] Observation first() const { return {.current = &picture}; }
  [[nodiscard]] Observation next(Seconds interval = 0.04F) const {
    return {.current = &picture, .previous = &picture, .pair = &pair, .interval = interval};
  }

  Snapshot picture;
  Pair pair;
};

/// Calls visit(frame, number) for a scene's frames at the working size, with their real flow.
template <typename Visit>
void observe(const Footage& footage, int count, Size grid, const Visit& visit) {
  ThreadPool pool(1);
  Intake intake(0, pool);
  for (int i = 0; i < count; ++i) {
    intake.readPicture(footage[i].picture, grid);
    intake.admit({}, nullptr, nullptr, i > 0 && intake.readFlow(footage[i]));
    visit(intake.take(), i);
  }
}

TEST(CameraFit, FindsAQuadraticCameraBesideAnObject) {
  VectorPlanes camera;
  camera[0].generate(
      kPlaneSize, [](int i) { return 1 + 1e-3F * static_cast<float>(std::pow(i % 48 - 24, 2)); });
  camera[1].generate(kPlaneSize, [](int i) { return 0.02F * static_cast<float>(i % 48); });
  const Plane object = boxes({kLeft}, 3);
  VectorPlanes flow = camera;
  flow[0].generate(kPlaneSize, [&](int i) { return camera[0][i] + object[i]; });
  VectorPlanes fitted;
  CameraFit().fit(flow, Plane(kPlaneSize, 1), fitted);
  for (int part = 0; part < 2; ++part)
    EXPECT_LT(largestDifference(fitted[part], camera[part]), 0.05);
}

TEST(CameraFit, ACameraAtRestDoesNotBendToFollowSmoke) {
  cv::RNG random(1);
  VectorPlanes flow;
  for (Plane& part : flow) {
    part.resize(kPlaneSize);
    for (int i = 0; i < part.area(); ++i) part[i] = random.uniform(-0.3F, 0.3F);
  }
  for (int i = 0; i < kPlaneSize.area(); ++i)
    flow[1][i] += 1e-3F * static_cast<float>(std::pow(i % 48 - 24, 2) - 192);
  VectorPlanes fitted;
  CameraFit().fit(flow, Plane(kPlaneSize, 1), fitted);
  // The flow's own bend is 1.1.
  EXPECT_LT(fitted[1](0, 16) + fitted[1](47, 16) - 2 * fitted[1](24, 16), 0.55);
}

TEST(MotionStage, SeedsWhatMovesAgainstAPanUnlessItIsNotAllowed) {
  const Scene scene({.size = {176, 100}});
  const Footage footage(scene, 4);
  for (const float allowed : {1.0F, 0.0F}) {
    const Plane none({176, 100});
    const Expectation expected{&none, none, Plane({176, 100}, allowed)};
    ThreadPool pool(1);
    MotionStage stage(true);
    Movers movers;
    observe(footage, 4, none.size(), [&](const Observation& frame, int) {
      stage.observe(frame, expected, {}, pool, movers);
    });
    const cv::Mat seed = cv::Mat(100, 176, CV_32F, movers.seeds.previous.data()) > 0.5;
    if (allowed > 0) {
      EXPECT_GT(regionSimilarity(seed, scene.mask(2)), 0.8);
    } else {
      EXPECT_EQ(sumOf(movers.seeds.previous) + sumOf(movers.seeds.current), 0);
    }
  }
}

TEST(SlowMotionStage, SeedsWhatCreepsUnlessSomethingFasterHasPassedSince) {
  constexpr Size kSize{96, 64};
  const Scene scene({.size = {192, 128}, .subject = Subject::None, .pan = 0});
  const cv::Mat ground = scene.picture(0);
  ThreadPool pool(1);
  Intake intake(0, pool);
  const std::vector<float> rest(2 * static_cast<std::size_t>(kSize.area()));
  const Plane none(kSize);
  const Expectation expected{&none, none, Plane(kSize, 1), true};
  SlowMotionStage stage;
  SlowMotionStage passed;
  Plane seed;
  Plane passedSeed;
  for (int i = 0; i <= 20; ++i) {
    cv::Mat shifted;
    cv::warpAffine(ground, shifted, cv::Matx23d(1, 0, 0.06 * i, 0, 1, 0), ground.size());
    cv::Mat picture = ground.clone();
    shifted(cv::Rect(60, 40, 48, 48)).copyTo(picture(cv::Rect(60, 40, 48, 48)));
    intake.readPicture(viewOf(picture), kSize);
    const bool linked = i > 0 && intake.readFlow({.forward = {rest.data(), kSize},
                                                  .backward = {rest.data(), kSize}});
    intake.admit({}, nullptr, nullptr, linked);
    const Observation& frame = intake.take();
    stage.observe(frame, expected, {.verified = none, .captions = none}, {}, pool, seed);
    passed.observe(frame, expected, {.verified = Plane(kSize, i == 2 ? 1 : 0), .captions = none},
                   {}, pool, passedSeed);
  }
  EXPECT_EQ(sumOf(passedSeed), 0);
  EXPECT_GT(meanIn(seed, {34, 24, 16, 16}), 0.5);
  EXPECT_EQ(meanIn(seed, {66, 10, 24, 40}), 0);
}

TEST(CaptionFinder, CoversAStrongStillEdgeOnlyAwayFromTheMiddle) {
  const StillFrames frames;
  const Motion still{.residual = frames.pair.forward.flow, .error = Plane(kPlaneSize)};
  const Rect corner{2, 1, 10, 3};
  const Rect middle{20, 14, 10, 3};
  CaptionFinder finder;
  finder.start(kPlaneSize);
  const Plane& cover =
      finder.extend(frames.pair.backward, still, boxes({corner, middle}, 200), kUsualInterval);
  EXPECT_EQ(meanIn(cover, corner), 1);
  EXPECT_EQ(meanIn(cover, middle), 0);
}

TEST(VisibilityMeter, TakesADimNoisyPictureForNightAndStretchesIt) {
  std::array<Snapshot, 2> dim;
  for (int k = 0; k < 2; ++k) {
    dim[k] = StillFrames().picture;
    dim[k].colour[0].generate(kPlaneSize, [k](int i) {
      const int level = 20 + i % 48 / 3 + (i + k) % 2 * 4;
      return static_cast<float>(level);
    });
    dim[k].meanLuma = 30;
  }
  VisibilityMeter meter;
  EXPECT_FALSE(meter.measure(StillFrames().next()).poor());
  EXPECT_TRUE(meter.measure({.current = dim.data(), .previous = &dim[1]}).dark);
  Snapshot cleared;
  const Plane& luma = meter.clear(dim[0], cleared).colour[0];
  EXPECT_GT(luma(46, 9) - luma(1, 9), 80);
}

class FixedCamera : public testing::TestWithParam<Seconds> {
 protected:
  void play(Seconds time, const Plane& labels) {
    for (long left = std::lround(time / GetParam()); left > 0; --left)
      show(frames.next(GetParam()), labels);
  }
  void show(const Observation& frame, const Plane& labels) {
    const Plane none(kPlaneSize);
    const Movers movers{
        .seeds = {none, none}, .ahead = {.speed = none}, .verified = none, .captions = none};
    model.observe({frame, frames.picture, &frames.picture, labels, movers, {}}, background);
  }

  StillFrames frames;
  BackgroundModel model;
  Background background;
};
INSTANTIATE_TEST_SUITE_P(BackgroundModel, FixedCamera, testing::Values(0.01F, 0.04F, 0.2F));

TEST_P(FixedCamera, HoldsWhatWasLabelledAndAbsorbsTheRestInTheSameTimeAtAnyRate) {
  frames.picture.colour[2].assign(kPlaneSize, 160);
  show(frames.first(), Plane(kPlaneSize));
  play(1, Plane(kPlaneSize));
  ASSERT_TRUE(background.fixed);
  EXPECT_EQ(sumOf(background.known), kPlaneSize.area());
  const Plane things = boxes({kLeft, kRight}, 60);
  frames.picture.colour[1].generate(kPlaneSize, [&](int i) { return 128 + things[i]; });
  show(frames.next(GetParam()), boxes({kLeft}));
  EXPECT_GT(meanIn(background.held, kLeft), 0.95);
  EXPECT_GT(meanIn(background.changes, kRight), 0.95);
  play(2, boxes({kLeft}));
  EXPECT_GT(meanIn(background.held, kLeft), 0.95);
  EXPECT_EQ(meanIn(background.held, kRight), 0);
}

TEST_P(FixedCamera, AHueThatFlickersWhereThePictureIsBurntOutIsNoChange) {
  const Plane glare = boxes({kLeft}, 150);
  frames.picture.colour[0].generate(kPlaneSize, [&](int i) { return 100 + glare[i]; });
  frames.picture.colour[2].assign(kPlaneSize, 140);
  show(frames.first(), Plane(kPlaneSize));
  play(1, Plane(kPlaneSize));
  const Plane yellow = boxes({kLeft, kRight}, 20);
  frames.picture.colour[1].generate(kPlaneSize, [&](int i) { return 128 - yellow[i]; });
  show(frames.next(GetParam()), Plane(kPlaneSize));
  EXPECT_EQ(meanIn(background.differs, kLeft), 0);
  EXPECT_GT(meanIn(background.differs, kRight), 0.95);
}

TEST_P(FixedCamera, AShadowDiffersButOnlyWhatIsBrighterOrOfAnotherHueIsOpaque) {
  // Dimming by a tenth, 12 levels, is excused. `differs` is 1 less twice its share of the distance.
  const auto opacityOf = [&](float luma, float chroma, float differs) {
    const Plane place = boxes({kLeft});
    frames.picture.colour[0].generate(kPlaneSize, [&](int i) { return mix(120, luma, place[i]); });
    frames.picture.colour[2].generate(kPlaneSize,
                                      [&](int i) { return mix(168, chroma, place[i]); });
    show(frames.next(GetParam()), place);
    EXPECT_GT(meanIn(background.differs, kLeft), 0.5);
    const Rect inside{kLeft.x + 1, kLeft.y + 1, kLeft.width - 2, kLeft.height - 2};
    EXPECT_NEAR(meanIn(background.differs, inside), differs, 0.01);
    return meanIn(background.opaque, kLeft);
  };
  frames.picture.colour[0].assign(kPlaneSize, 120);
  frames.picture.colour[2].assign(kPlaneSize, 168);
  show(frames.first(), Plane(kPlaneSize));
  play(1, Plane(kPlaneSize));
  EXPECT_EQ(opacityOf(60, 148, 1 - 24.0F / 100), 0);
  EXPECT_GT(opacityOf(60, 110, 1 - 24.0F / 176), 0.95);
  EXPECT_GT(opacityOf(180, 168, 1), 0.95);
}

TEST(MotionMemory, AStillObjectIsRememberedWhileAnotherIsBusyAndStrayMotionIsNot) {
  const StillFrames frames;
  const Rect stray{20, 24, 6, 6};
  const Plane objects = boxes({kLeft, kRight});
  MotionMemory memory;
  Plane hint;
  memory.extend(frames.first(), {Plane(kPlaneSize), Plane(kPlaneSize)}, objects, {}, {}, hint);
  for (int i = 0; i < 60; ++i) {
    const Plane seed = i < 5 ? boxes({{8, 12, 3, 3}, stray}) : boxes({kRight});
    memory.extend(frames.next(), {seed, seed}, objects, {}, {}, hint);
  }
  EXPECT_GT(meanIn(hint, {8, 12, 3, 3}), 0.7);
  EXPECT_EQ(meanIn(hint, stray), 0);
}

TEST(MotionMemory, AStillTrackIsRememberedWhileABusyOneTouchesIt) {
  const StillFrames frames;
  const Rect mouth{8, 12, 3, 3};
  const Rect busy{kLeft.x + kLeft.width, kLeft.y, kLeft.width, kLeft.height};
  const Plane objects = boxes({kLeft, busy});
  const auto hintAfter = [&](const PlaneOf<int>& owners) {
    MotionMemory memory;
    Plane hint;
    memory.extend(frames.first(), {Plane(kPlaneSize), Plane(kPlaneSize)}, objects, {}, {}, hint);
    for (int i = 0; i < 60; ++i) {
      const Plane seed = boxes({i < 5 ? mouth : busy});
      memory.extend(frames.next(), {seed, seed}, objects, owners, {}, hint);
    }
    return meanIn(hint, mouth);
  };
  PlaneOf<int> owners;
  owners.generate(kPlaneSize, [&, second = boxes({busy})](int i) {
    return static_cast<int>(objects[i] + second[i]);
  });
  EXPECT_GT(hintAfter(owners), 0.7);
  EXPECT_EQ(hintAfter({}), 0);
}

TEST(MotionMemory, AVisitorLeavesNoHintOnAStillThingThatItPasses) {
  const StillFrames frames;
  const Rect post{kLeft.x + kLeft.width, kLeft.y, 3, kLeft.height};
  const Plane none(kPlaneSize);
  const Plane known(kPlaneSize, 1);
  MotionMemory memory;
  Plane hint;
  memory.extend(frames.first(), {none, none}, none, {}, {}, hint);
  const Plane both = boxes({kLeft, post});
  for (int i = 0; i < 20; ++i)
    memory.extend(frames.next(), {both, both}, both, {}, {true, known, boxes({kLeft})}, hint);
  EXPECT_GT(meanIn(hint, kLeft), 0.9);
  memory.extend(frames.next(), {none, none}, boxes({post}), {}, {true, known, boxes({kLeft})},
                hint);
  EXPECT_EQ(meanIn(hint, post), 0);
}

TEST(MotionMemory, WhatAVisitorLeavesBehindFadesEvenIfTheHeadTakesItForAThing) {
  const StillFrames frames;
  const Plane none(kPlaneSize);
  const Plane known(kPlaneSize, 1);
  const Plane place = boxes({kLeft});
  const Rect speck{kLeft.x, kLeft.y, 2, 2};
  MotionMemory memory;
  Plane hint;
  memory.extend(frames.first(), {none, none}, none, {}, {}, hint);
  memory.extend(frames.next(), {place, place}, place, {}, {true, known, place}, hint);
  for (int i = 0; i < 20; ++i) {
    const Plane seed = boxes({speck}, i < 3 ? 1 : 0);
    memory.extend(frames.next(), {seed, seed}, place, {}, {true, known, none}, hint);
  }
  EXPECT_EQ(meanIn(hint, speck), 0);
}

TEST(ZoneFilter, DropsAllOfAThingWhoseMotionLiesInAZoneAndNoOther) {
  const Rect top{kLeft.x, kLeft.y, kLeft.width, 3};
  const Plane zone = boxes({top, {kRight.x, kRight.y, kRight.width, 3}});
  Plane allowed;
  allowed.generate(kPlaneSize, [&](int i) { return 1 - zone[i]; });
  Plane seed = boxes({kLeft, kRight});
  ZoneFilter().filter(allowed, boxes({top, kRight}), seed);
  EXPECT_EQ(largestDifference(seed, boxes({kRight})), 0);
}

class Fused : public testing::Test {
 protected:
  Plane fuse(const Plane& movers, ObjectMap map) {
    Plane seed;
    const Plane none(kPlaneSize);
    if (map.entered.area() == 0) map.entered = none;
    Fusion().fuse(movers, {false, none, none, none, none}, map, 0, seed, attention);
    return seed;
  }
  Attention attention;
};

TEST_F(Fused, TheHeadIsBelievedWhereItCanSee) {
  const Plane seed = fuse(boxes({{8, 12, 3, 3}, kRight}), {boxes({kLeft}), Plane(kPlaneSize, 2)});
  EXPECT_EQ(meanIn(seed, kLeft), 1);
  EXPECT_EQ(meanIn(seed, kRight), 0);
  EXPECT_EQ(attention.motion, kRight);
  EXPECT_EQ(attention.strongest, kRight);
}

TEST_F(Fused, MotionStandsWhereTheHeadHasNotLookedOrCannotSee) {
  EXPECT_EQ(meanIn(fuse(boxes({kRight}), {Plane(kPlaneSize), Plane(kPlaneSize, kUnseen)}), kRight),
            1);
  const Rect speck{20, 20, 3, 3};
  EXPECT_EQ(meanIn(fuse(boxes({speck}), {Plane(kPlaneSize), Plane(kPlaneSize, 10)}), speck), 1);
}

TEST_F(Fused, MotionStandsWhereItHasComeInSinceTheLastKeyFrame) {
  ObjectMap map{boxes({kLeft}), Plane(kPlaneSize, 2)};
  EXPECT_EQ(meanIn(fuse(boxes({kRight}), map), kRight), 0);
  map.entered = boxes({kRight});
  EXPECT_EQ(meanIn(fuse(boxes({kRight}), map), kRight), 1);
}

TEST_F(Fused, WhatTheHeadDropsIsProposedUnlessItHasFoundAnotherObject) {
  EXPECT_EQ(meanIn(fuse(boxes({kRight}), {Plane(kPlaneSize), Plane(kPlaneSize, 2)}), kRight), 1);
  EXPECT_EQ(meanIn(fuse(boxes({kLeft, kRight}), {boxes({kLeft}), Plane(kPlaneSize, 2)}), kRight),
            0);
}

TEST_F(Fused, AWaveIsNotProposedAroundAPersonHoweverLargeItIs) {
  const Rect surfer{20, 12, 4, 6};
  const Rect wave{4, 18, 40, 12};
  ObjectMap map{boxes({surfer}), Plane(kPlaneSize, 2)};
  EXPECT_EQ(meanIn(fuse(boxes({wave}), map), wave), 1);
  map.known = map.object;
  EXPECT_EQ(largestDifference(fuse(boxes({wave}), map), map.object), 0);
}

TEST(Fusion, AVehicleThatShowsTheEmptySceneIsParkedAndASitterIsNot) {
  const Plane none(kPlaneSize);
  const ObjectMap map{boxes({kLeft, kRight}), Plane(kPlaneSize, 2), {}, none, boxes({kRight})};
  Plane seed;
  Attention attention;
  Fusion().fuse(none, {true, Plane(kPlaneSize, 1), none, none, none, none}, map, 0, seed,
                attention);
  EXPECT_EQ(largestDifference(seed, boxes({kLeft})), 0);
}

TEST(Fusion, MotionSettlesTheHeadsDoubtOnlyInAGreyPicture) {
  const Plane none(kPlaneSize);
  Plane answer = boxes({kLeft, kRight}, 0.5F);
  const Plane sure = boxes({{kLeft.x, kLeft.y, kLeft.width, kLeft.height / 2}}, 0.5F);
  answer.generate(kPlaneSize, [&](int i) { return answer[i] + sure[i]; });
  const Rect doubted{kLeft.x, kLeft.y + kLeft.height - 1, kLeft.width, 1};
  const auto seedOf = [&](float grey) {
    Plane seed;
    Attention attention;
    Fusion().fuse(boxes({kLeft}), {false, none, none, none, none},
                  {answer, Plane(kPlaneSize, 2), {}, none, none}, grey, seed, attention);
    return seed;
  };
  EXPECT_EQ(largestDifference(seedOf(0), answer), 0);
  EXPECT_GT(meanIn(seedOf(1), doubted), 0.8);
  EXPECT_LT(meanIn(seedOf(1), kRight), 0.3);
}

TEST(Fusion, WhatTheHeadLeavesOutBesideAnObjectIsPartOfItUnlessItMayBeAShadow) {
  const Size grid{200, 120};
  const auto between = [&](int first, int last) {
    Plane plane;
    plane.generate(grid, [&](int i) {
      return i % grid.width >= first && i % grid.width < last ? 1.0F : 0.0F;
    });
    return plane;
  };
  const Plane none(grid);
  const Plane object = between(40, 100);
  // At a change of 6 columns from `first` on.
  const auto seedAt = [&](int first, bool opaque) {
    Plane changed = between(first, first + 6);
    changed.generate(grid, [&](int i) { return changed[i] + object[i]; });
    Plane seed;
    Attention attention;
    Fusion().fuse(changed, {true, Plane(grid, 1), changed, changed, none, opaque ? changed : none},
                  {object, Plane(grid, 2), {}, none, none}, 0, seed, attention);
    return seed(first + 3, 60);
  };
  EXPECT_GT(seedAt(100, true), 0.9);
  EXPECT_GT(seedAt(101, true), 0.9);
  EXPECT_LE(seedAt(100, false), 0.5);
  EXPECT_LE(seedAt(160, true), 0.5);
}

TEST_F(Fused, AUsersModelDrawsTheOutlineOfWhatHasMovedAndAddsNothingElse) {
  const Rect most{6, 10, 8, 10};
  const Plane seed =
      fuse(boxes({kLeft}), {boxes({kLeft}), Plane(kPlaneSize, 2), boxes({most, kRight})});
  EXPECT_EQ(largestDifference(seed, boxes({most})), 0);
}

TEST(PriorStage, AShakyPriorCountsAsFarAsTheHeadTakesItForAThing) {
  const StillFrames frames;
  const auto shareWith = [&](bool thing) {
    PriorStage stage(1);
    Seeds mixed;
    for (int i = 0; i < 8; ++i) {
      const Plane mask = boxes({{20, 4, 22 + i % 2 * 3, 24}});
      const Plane* given = &mask;
      Observation frame = i == 0 ? frames.first() : frames.next();
      frame.priors = {&given, 1};
      stage.follow(frame);
      stage.judge(frame, thing ? mask : boxes({kRight}));
      stage.mixInto({boxes({kLeft}), boxes({kLeft})}, mixed);
    }
    return meanIn(mixed.current, kRight);
  };
  EXPECT_GT(shareWith(true), 0.3);
  EXPECT_EQ(shareWith(false), 0);
}

TEST(KeyFrameSchedule, TakesAsManyKeyFramesInASecondAtAnyRateAndNoneOfAnEmptyScene) {
  const StillFrames frames;
  const auto keysIn = [&](int rate, const Attention& attention) {
    KeyFrameSchedule schedule({});
    const Seconds interval = 1.0F / static_cast<float>(rate);
    int keys = 0;
    for (int i = 0; i < 4 * rate; ++i)
      keys += schedule.plan(i == 0 ? frames.first() : frames.next(interval), attention,
                            schedule.holdFor(4, interval), false)
                      .key
                  ? 1
                  : 0;
    return keys;
  };
  for (const int rate : {5, 25, 30, 240}) {
    EXPECT_NEAR(keysIn(rate, {.objects = {{kLeft}}}), keysIn(30, {.objects = {{kLeft}}}), 2)
        << rate;
    EXPECT_EQ(keysIn(rate, {}), 1) << rate;
  }
  EXPECT_GT(keysIn(30, {.objects = {{kLeft}}}), 9);
}

TEST(TemplateFollower, FollowsADotAndSaysWhenItIsGone) {
  ColourPlanes colour = StillFrames().picture.colour;
  TemplateFollower follower;
  Plane found;
  for (int i = 0; i < 8; ++i) {
    const Plane dot = i < 7 ? boxes({{4 + 5 * i, 20 - i, 2, 2}}) : Plane(kPlaneSize);
    colour[1].generate(kPlaneSize, [&](int node) { return 128 + 50 * dot[node]; });
    i == 0 ? follower.learn(colour, found = dot) : follower.follow(colour, found);
    EXPECT_EQ(largestDifference(found, dot), 0) << i;
  }
}

}  // namespace
}  // namespace govos::test
