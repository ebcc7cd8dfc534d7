#include <gmock/gmock.h>

#include <fstream>

#include "basics.h"
#include "crowd.h"
#include "direct.h"
#include "flow/flo.h"
#include "flow/frame_pattern.h"

namespace govos::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(FlowEstimator, FindsSlowAndFastPansInBothDirections) {
  for (const auto& [preset, coarse] : {std::pair(Preset::Fast, false),
                                       {Preset::Fast, true},
                                       {Preset::Balanced, false},
                                       {Preset::Quality, false},
                                       {Preset::Quality, true}}) {
    for (const double pan : {0.003, 0.06}) {
      const Scene scene({.size = {640, 360}, .subject = Subject::None, .pan = pan});
      FlowEstimator estimator(preset);
      estimator.setCoarse(coarse);
      EXPECT_FALSE(estimator.push(viewOf(scene.picture(0))));
      ASSERT_TRUE(estimator.push(viewOf(scene.picture(1))));
      const auto [width, height] = estimator.fieldSize();
      cv::Mat forward(height, width, CV_32FC2);
      cv::Mat backward(height, width, CV_32FC2);
      estimator.estimate(forward.ptr<float>(), backward.ptr<float>());
      const cv::Rect inner(width / 8, height / 8, width * 3 / 4, height * 3 / 4);
      const cv::Scalar truth(-pan * height, -0.2 * pan * height);
      EXPECT_LT(cv::norm(forward(inner) - truth, cv::NORM_L1) / inner.area(), 0.15) << pan;
      EXPECT_LT(cv::norm(backward(inner) + truth, cv::NORM_L1) / inner.area(), 0.15) << pan;
    }
  }
}

/// The coarser levels see next to nothing of it, and their flow is even all around.
TEST(FlowEstimator, FindsAMoverOfAFewNodesBeforeAPan) {
  const Crowd crowd({640, 360}, {{{300, 150}, {3, 0}, {15, 15}}}, 0.004);
  FlowEstimator estimator;
  for (int i = 0; i < 2; ++i) estimator.push(viewOf(crowd.picture(i)));
  const auto [width, height] = estimator.fieldSize();
  cv::Mat forward(height, width, CV_32FC2);
  cv::Mat backward(height, width, CV_32FC2);
  estimator.estimate(forward.ptr<float>(), backward.ptr<float>());
  EXPECT_NEAR(forward.at<cv::Vec2f>(50, 100)[0], 1, 0.3);
  EXPECT_NEAR(backward.at<cv::Vec2f>(50, 101)[0], -1, 0.3);
  EXPECT_NEAR(forward.at<cv::Vec2f>(50, 112)[0], -0.004 * height, 0.1);
}

TEST(FramePattern, FillsInOneNumberOrTwo) {
  EXPECT_EQ(FramePattern("fw/%05d.flo").name(7, 8), "fw/00007.flo");
  EXPECT_EQ(FramePattern("%03d_%d.flo").name(1234, 9), "1234_9.flo");
  EXPECT_EQ(FramePattern("100%%/%2d").name(3, 4), "100%/ 3");
}

TEST(FramePattern, RefusesAllElseThatPrintfWouldTake) {
  for (const char* pattern : {"%s", "%n", "%d%s", "a.flo", "%d%d%d", "%", "%05",
                              "%999999999999999999999d", "%ld", "%*d"}) {
    EXPECT_THAT(errorOf([&] { FramePattern{pattern}; }), HasSubstr(pattern));
  }
}

TEST(FloReader, MarksUnknownVectorsAndRescalesALargeField) {
  const Scratch scratch;
  cv::Mat flow(480, 640, CV_32FC2, cv::Scalar(4, -2));
  flow.at<cv::Vec2f>(0, 0) = {1e10F, 0};
  writeFlo(scratch / "a.flo", flow);
  FloReader reader;
  const FlowField field = reader.read(scratch / "a.flo");
  EXPECT_EQ(field.size, (Size{320, 240}));
  EXPECT_TRUE(std::isnan(field.vectors[0]));
  EXPECT_FLOAT_EQ(field.vectors[2], 2);
  EXPECT_FLOAT_EQ(field.vectors[3], -1);
}

TEST(FloReader, NamesTheFileAndTheFault) {
  const Scratch scratch;
  const auto faultOf = [&](const std::string& bytes) {
    std::ofstream(scratch / "bad.flo", std::ios::binary) << bytes;
    return errorOf([&] { FloReader().read(scratch / "bad.flo"); });
  };
  const auto header = [](int width, int height) {
    const std::array size{width, height};
    return "PIEH" + std::string(reinterpret_cast<const char*>(size.data()), sizeof size);
  };
  EXPECT_EQ(faultOf(header(1, 1) + std::string(8, '\0')), "no error");
  EXPECT_THAT(faultOf(""), AllOf(HasSubstr("bad.flo"), HasSubstr("truncated")));
  EXPECT_THAT(faultOf(header(8192, 8192)), HasSubstr("truncated"));
  EXPECT_THAT(faultOf(header(1, 1) + std::string(9, '\0')), HasSubstr("oversized"));
  EXPECT_THAT(faultOf(header(INT_MAX, INT_MAX)), HasSubstr("8192x8192"));
  EXPECT_THAT(faultOf(header(-1, 4)), HasSubstr("8192x8192"));
  EXPECT_THAT(faultOf("not a flow file"), HasSubstr("Middlebury"));
  EXPECT_THAT(errorOf([&] { FloReader().read(scratch / "none.flo"); }),
              AllOf(HasSubstr("none.flo"), HasSubstr("No such file")));
}

}  // namespace
}  // namespace govos::test
