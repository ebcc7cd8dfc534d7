// A fixed camera's empty scene gets next to no work, and its first mover is found none the later.
#include <gmock/gmock.h>

#include "crowd.h"
#include "direct.h"
#include "engine/engine_state.h"
#include "govos/meta.h"
#include "rig.h"

namespace govos::test {
namespace {

const cv::Size kCamera(480, 270);

TEST(Idle, FewFramesOfANoisySceneReachTheGraph) {
  constexpr int kFrames = 150;
  const Scene scene({.size = kCamera, .subject = Subject::None, .pan = 0, .noise = 2});
  const Footage footage(scene, kFrames);
  FlowEstimator estimator;
  Engine::State engine({}, {}, nullptr);
  engine.describeStream({}, 25);
  int tracked = 0;
  engine.watchTracks([&](const FrameRecord&, const TrackList&) { ++tracked; });
  std::vector<float> fields;
  for (int i = 0; i < kFrames; ++i) {
    Frame frame{.picture = footage[i].picture};
    if (estimator.push(frame.picture)) {
      const Size size = estimator.fieldSize();
      fields.resize(std::size_t{4} * size.area());
      estimator.estimate(fields.data(), &fields[fields.size() / 2]);
      frame.forward = {fields.data(), size};
      frame.backward = {&fields[fields.size() / 2], size};
    }
    engine.push(frame);
  }
  engine.drain();
  EXPECT_THAT(tracked, testing::AllOf(testing::Gt(kFrames / 25), testing::Lt(kFrames / 5)));
  cv::Mat mask(kCamera, CV_8U);
  for (int i = 0; i < kFrames; ++i)
    EXPECT_EQ(engine.pull(footage[i], maskViewOf(mask), {}, {}).area, 0) << i;
}

TEST(Idle, TheFrameThatWakesTheGraphKeepsItsNumber) {
  constexpr int kStill = 70;
  const Scene scene({.size = kCamera, .subject = Subject::None, .pan = 0, .noise = 2});
  const Footage footage(scene, kStill + 1);
  const Size size{64, 36};
  const std::vector<float> rest(std::size_t{2} * size.area(), 0);
  const std::vector<float> motion(rest.size(), 1);
  Engine::State engine({}, {}, nullptr);
  engine.describeStream({}, 25);
  std::vector<std::int64_t> numbers;
  engine.watchTracks(
      [&](const FrameRecord& record, const TrackList&) { numbers.push_back(record.number); });
  engine.push(footage[0]);
  for (int i = 1; i <= kStill; ++i) {
    const FlowField field{(i < kStill ? rest : motion).data(), size};
    engine.push({.picture = footage[i].picture, .forward = field, .backward = field});
  }
  engine.drain();
  ASSERT_LT(numbers.size(), kStill / 2);
  EXPECT_EQ(numbers.back(), kStill);
}

TEST(Idle, AFrameAtRestGetsNoViewsForWhatLastMoved) {
  const Snapshot picture{.colour = {Plane({64, 36})}};
  const Pair pair;
  Observation frame{.current = &picture, .interval = 1};
  const Attention speck{.motion = {9, 9, 2, 2}, .strongest = {9, 9, 2, 2}};
  KeyFrameSchedule schedule({});
  schedule.plan(frame, {}, 0, false);
  frame.pair = &pair;
  EXPECT_TRUE(schedule.plan(frame, speck, 0, false).key);
  frame.resting = true;
  EXPECT_TRUE(schedule.plan(frame, speck, 0, false).views.empty());
}

TEST(Idle, EachFrameStillHasFlow) {
  const Scene scene({.size = kCamera, .subject = Subject::None, .pan = 0, .noise = 2});
  Rig rig("govosflow");
  for (int i = 0; i < 12; ++i) rig.push(scene.picture(i));
  const auto frames = rig.finish();
  for (int i = 1; i < 12; ++i) {
    GovosFlow flow{};
    ASSERT_TRUE(govos_buffer_get_flow(frames[i], &flow));
    ASSERT_TRUE(flow.forward != nullptr && flow.backward != nullptr && !flow.skipped) << i;
    const MappedFloats field(flow.backward, {flow.field_width, flow.field_height}, GST_MAP_READ);
    const cv::Mat vectors(flow.field_height, flow.field_width, CV_32FC2, field.data());
    EXPECT_LE(cv::norm(vectors, cv::NORM_L1) / static_cast<double>(vectors.total()),
              i < 3 ? 0.1 : 0);
  }
}

TEST(Idle, TheSlowestPanKeepsItsFlow) {
  const Scene scene({.size = kCamera, .subject = Subject::None, .pan = 0.001, .noise = 1});
  FlowEstimator estimator;
  estimator.push(viewOf(scene.picture(0)));
  for (int i = 1; i < 20; ++i) {
    estimator.push(viewOf(scene.picture(i)));
    const auto [width, height] = estimator.fieldSize();
    cv::Mat forward(height, width, CV_32FC2);
    cv::Mat backward(height, width, CV_32FC2);
    estimator.estimate(forward.ptr<float>(), backward.ptr<float>());
    EXPECT_NEAR(cv::mean(backward)[0], 0.001 * height, 0.04) << i;
  }
}

TEST(Idle, AnObjectThatStandsStillTakesFewerKeyFramesThanOneThatGoesOn) {
  const auto keyFrames = [](int stop) {
    const Crowd crowd(kCamera, {{{60, 135}, {4, 0}, {50, 90}}});
    const Scene noise({.size = kCamera, .subject = Subject::None, .pan = 0, .noise = 2});
    Rig rig("govosflow ! govos name=g");
    for (int i = 0; i < 100; ++i) {
      cv::Mat picture = noise.picture(i);
      crowd.picture(std::min(i, stop)).copyTo(picture, crowd.labels(std::min(i, stop)));
      rig.push(picture);
    }
    EXPECT_GT(regionSimilarity(maskOf(rig.finish().at(95)), crowd.labels(std::min(95, stop)) != 0),
              0.85);
    GstStructure* stats = nullptr;
    g_object_get(rig.element("g").get(), "stats", &stats, nullptr);
    guint64 count = 0;
    gst_structure_get_uint64(StructureRef(stats).get(), "key-frames", &count);
    return count;
  };
  EXPECT_LE(keyFrames(20) + 3, keyFrames(100));
}

class FirstMover : public testing::TestWithParam<Crowd::Walker> {};

/// It comes in from the left, either before the scene has come to rest or long after.
TEST_P(FirstMover, IsFoundAsSoonAfterARestAsWithout) {
  constexpr int kFrames = 90;
  const auto foundAfter = [](int rest, bool restless) {
    Crowd::Walker walker = GetParam();
    walker.start = cv::Point2d(-walker.size.width / 2 - 1, 135) - walker.velocity * rest;
    const Crowd crowd(kCamera, {walker});
    const Masks masks = segment(kDefault, rest + kFrames, [&](int i) {
      cv::Mat picture = crowd.picture(i);
      // A blinking lamp in a corner keeps the flow awake.
      if (restless) picture(cv::Rect(kCamera.width - 3, 0, 3, 3)) = cv::Scalar::all(i % 2 * 255);
      return picture;
    });
    int frame = 0;
    while (frame < kFrames &&
           cv::countNonZero(masks[rest + frame] & (crowd.labels(rest + frame) != 0)) == 0)
      ++frame;
    return frame;
  };
  const int awake = foundAfter(40, true);
  EXPECT_LT(awake, kFrames);
  EXPECT_LE(foundAfter(40, false), awake + 1);
}

INSTANTIATE_TEST_SUITE_P(Idle, FirstMover,
                         testing::Values(Crowd::Walker{{}, {4, 0}, {50, 90}},
                                         Crowd::Walker{{}, {0.4, 0}, {40, 70}},
                                         Crowd::Walker{{}, {2, 0}, {10, 16}}));

}  // namespace
}  // namespace govos::test
