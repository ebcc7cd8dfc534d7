#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "media/pictures.h"
#include "rig.h"

namespace govos::test {
namespace {

using testing::HasSubstr;

/// One frame before and after the overlay, and parts of it that are well inside and outside the
/// mask.
struct Drawing {
  Drawing(const std::string& options, const char* format, const cv::Mat& background = {}) {
    const Scene scene({.size = kSmall, .pan = 0.03});
    Rig rig("govosflow ! govos ! govosoverlay name=o " + options);
    if (!background.empty())
      g_object_set(rig.element("o").get(), "background", toSample(background).get(), nullptr);
    rig.setCaps(capsFor(kSmall, format));
    for (int i = 0; i < 4; ++i) rig.push(scene.picture(i));
    GstBuffer* frame = rig.finish().at(2);
    before = toRgba(toBuffer(scene.picture(2), rig.caps(), 2).get(), rig.caps());
    after = toRgba(frame, rig.caps());
    mask = maskOf(frame);
    cv::erode(softMaskOf(frame) == 255, inside, cv::Mat(), {-1, -1}, 5);
    cv::erode(softMaskOf(frame) == 0, outside, cv::Mat(), {-1, -1}, 5);
    EXPECT_GT(coverage(inside), 0.02);
  }

  [[nodiscard]] double change(const cv::Mat& where) const {
    return cv::norm(before, after, cv::NORM_INF, where);
  }
  [[nodiscard]] double distance(const cv::Mat& where, const cv::Scalar& rgb) const {
    return cv::norm(cv::mean(after, where) - rgb - cv::Scalar(0, 0, 0, 255));
  }

  cv::Mat before;
  cv::Mat after;
  cv::Mat mask;
  cv::Mat inside;
  cv::Mat outside;
};

class OverlayFormats : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Overlay, OverlayFormats,
                         testing::Values("I420", "YUY2", "BGRx", "P010_10LE"));

TEST_P(OverlayFormats, TintColoursOnlyTheObject) {
  const Drawing drawing("mode=tint color=0x0000ff opacity=1", GetParam());
  EXPECT_LT(drawing.distance(drawing.inside, {0, 0, 255}), 6);
  EXPECT_EQ(drawing.change(drawing.outside), 0);
}

TEST_P(OverlayFormats, ColorReplacesOnlyTheBackground) {
  const Drawing drawing("mode=color", GetParam());
  EXPECT_LT(drawing.distance(drawing.outside, {0, 255, 0}), 6);
  EXPECT_EQ(drawing.change(drawing.inside), 0);
}

TEST_P(OverlayFormats, APictureReplacesTheBackground) {
  const Drawing drawing("mode=color", GetParam(),
                        cv::Mat(30, 20, CV_8UC3, cv::Scalar(200, 40, 90)));
  EXPECT_LT(drawing.distance(drawing.outside, {200, 40, 90}), 6);
  EXPECT_EQ(drawing.change(drawing.inside), 0);
}

TEST_P(OverlayFormats, BlurSmoothsOnlyTheBackground) {
  const Drawing drawing("mode=blur", GetParam());
  const auto detail = [&](const cv::Mat& picture) {
    cv::Mat edges;
    cv::Laplacian(picture, edges, CV_32F);
    return cv::norm(edges, cv::NORM_L2, drawing.outside);
  };
  EXPECT_LT(detail(drawing.after), detail(drawing.before) / 5);
  EXPECT_LT(cv::norm(cv::mean(drawing.after, drawing.outside) -
                     cv::mean(drawing.before, drawing.outside)),
            6);
  EXPECT_EQ(drawing.change(drawing.inside), 0);
}

TEST(Overlay, PaintsTheRightColourInEveryFormat) {
  for (const std::string& format : everyFormat()) {
    if (format.starts_with("GRAY")) continue;
    const Drawing drawing("mode=color color=0xc82878", format.c_str());
    EXPECT_LT(drawing.distance(drawing.outside, {200, 40, 120}), 8) << format;
  }
}

TEST(Overlay, OutlineFollowsTheMasksEdge) {
  const Drawing drawing("mode=outline", "RGB");
  cv::Mat inner;
  cv::erode(drawing.mask, inner, cv::Mat());
  EXPECT_LT(drawing.distance(drawing.mask - inner, {0, 255, 0}), 40);
  EXPECT_EQ(drawing.change(drawing.inside | drawing.outside), 0);
}

TEST(Overlay, BoxFramesTheMask) {
  const Drawing drawing("mode=box", "RGB");
  cv::Mat drawn;
  cv::inRange(drawing.after, cv::Scalar(0, 255, 0, 255), cv::Scalar(0, 255, 0, 255), drawn);
  EXPECT_EQ(cv::boundingRect(drawn), cv::boundingRect(drawing.mask));
  EXPECT_EQ(drawing.change(drawing.inside), 0);
}

TEST(Overlay, FlowShowsLeftwardMotionAsCyan) {
  const Drawing drawing("mode=flow", "RGB");
  EXPECT_LT(drawing.distance(drawing.outside, {0, 207, 255}), 30);
}

TEST(Overlay, SaysWhichElementIsMissing) {
  for (const auto& [line, advice] :
       {std::pair{"govosoverlay", "Add govos "}, {"govosoverlay mode=flow", "Add govosflow"}}) {
    Rig rig(line);
    EXPECT_EQ(rig.push(Scene({.size = kTiny}).picture(0)), GST_FLOW_ERROR);
    EXPECT_THAT(rig.complaints(), HasSubstr(advice));
  }
}

}  // namespace
}  // namespace govos::test
