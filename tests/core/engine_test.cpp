#include <gmock/gmock.h>

#include "basics.h"
#include "direct.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

TEST(Engine, HoldsExactlyItsLookahead) {
  const Footage footage(Scene({.size = kTiny}), 9);
  for (const Method method : {Method::Anchored, Method::Spectral}) {
    for (const int lookahead : {0, 1, 4, 7}) {
      Engine engine({.method = method, .lookahead = lookahead});
      for (int i = 0; i <= lookahead; ++i) {
        EXPECT_FALSE(engine.ready());
        engine.push(footage[i]);
      }
      EXPECT_TRUE(engine.ready());
    }
  }
}

TEST(Engine, StartsAfreshAfterAReset) {
  const Footage footage(Scene({.size = kTiny, .pan = 0}), 8);
  Engine engine;
  const auto first = footage.through(engine);
  engine.push(footage[3]);
  engine.reset();
  EXPECT_FALSE(engine.ready());
  const auto second = footage.through(engine);
  for (std::size_t i = 0; i < first.size(); ++i) EXPECT_EQ(cv::norm(first[i], second[i]), 0);
}

TEST(Engine, TheReleasedStructsKeepTheirLayout) {
  EXPECT_EQ(sizeof(Settings), 88U);
  EXPECT_EQ(offsetof(Settings, spectral), 40U);
  EXPECT_EQ(sizeof(Frame), 224U);
  EXPECT_EQ(sizeof(Object), 32U);
  EXPECT_EQ(sizeof(MaskStyle), 16U);
  EXPECT_EQ(sizeof(StageTimes), 48U);
  EXPECT_EQ(sizeof(Engine), 8U);
}

TEST(Engine, ReportsEachObjectAndDrawsItsLabel) {
  const Footage footage(Scene({.size = kSmall}), 3);
  Engine engine;
  for (int i = 0; i < 3; ++i) engine.push(footage[i]);
  engine.drain();
  cv::Mat mask(kSmall, CV_8U);
  cv::Mat labels(kSmall, CV_8U);
  for (int i = 0; i < 3; ++i) {
    const Object object = engine.pull(footage[i], maskViewOf(mask), {}, maskViewOf(labels));
    ASSERT_EQ(engine.report().instances().size(), 1U);
    const Instance& only = engine.report().instances()[0];
    EXPECT_EQ(only.id, 1U);
    EXPECT_EQ(only.box, object.box);
    EXPECT_EQ(cv::countNonZero(labels == only.label), object.area);
    EXPECT_EQ(engine.report().entered().size(), i == 0 ? 1U : 0U);
  }
}

TEST(Engine, SaysWhatIsWrongWithItsInput) {
  const Footage footage(Scene({.size = kTiny}), 2);
  EXPECT_THAT(errorOf([] { Engine({.radius = 11}); }), HasSubstr("radius"));
  EXPECT_THAT(errorOf([] { Engine().push({}); }), HasSubstr("no pixels"));
  Engine engine({.lookahead = 0});
  cv::Mat mask(3, 3, CV_8U);
  EXPECT_THAT(errorOf([&] { engine.pull(footage[0], maskViewOf(mask)); }),
              HasSubstr("No frame is ready"));
  engine.push(footage[0]);
  EXPECT_THAT(errorOf([&] { engine.pull(footage[0], maskViewOf(mask)); }), HasSubstr("size"));
  Frame half = footage[1];
  half.backward = {};
  EXPECT_THAT(errorOf([&] { engine.push(half); }), HasSubstr("flow field is missing"));
}

}  // namespace
}  // namespace govos::test
