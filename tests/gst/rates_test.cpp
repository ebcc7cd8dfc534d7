// Any frame rate, any lens, and small or slow movers.
#include <gmock/gmock.h>

#include "crowd.h"
#include "demo/spoiler.h"
#include "rig.h"

namespace govos::test {
namespace {

const cv::Size kRoad{256, 144};
constexpr const char* kBlind = "govosflow ! govos appearance=none";

/// The caps name no rate, so the timestamps alone tell it.
Masks atTimes(const std::string& line, int count, const std::function<cv::Mat(int)>& picture,
              const std::function<double(int)>& seconds) {
  Rig rig(line);
  rig.setCaps(capsFor(picture(0).size(), "I420", "framerate=0/1"));
  for (int i = 0; i < count; ++i) {
    BufferRef buffer = toBuffer(picture(i), rig.caps(), i);
    GST_BUFFER_PTS(buffer.get()) = static_cast<GstClockTime>(seconds(i) * GST_SECOND);
    rig.push(std::move(buffer));
  }
  Masks masks;
  for (GstBuffer* frame : rig.finish()) masks.push_back(maskOf(frame));
  return masks;
}

long framesWithAnObject(const Masks& masks) {
  return std::count_if(masks.begin(), masks.end(),
                       [](const cv::Mat& mask) { return coverage(mask) > 0; });
}

/// A still picture with a piece of another that moves by parts of a pixel.
cv::Mat withPatch(const Scene& ground, int frame, const cv::Mat& shape, double shift) {
  static const Scene kOther({.size = {1280, 720}, .seed = 2, .subject = Subject::None, .pan = 0});
  cv::Mat picture = ground.picture(frame);
  const cv::Matx23d move(1, 0, shift, 0, 1, 0);
  cv::Mat skin;
  cv::Mat alpha;
  cv::resize(kOther.picture(0), skin, {}, 0.25, 0.25, cv::INTER_AREA);
  cv::warpAffine(skin + cv::Scalar(70, -50, -40), skin, move, picture.size(), cv::INTER_LINEAR,
                 cv::BORDER_REFLECT);
  shape.convertTo(alpha, CV_32F, 1 / 255.0);
  cv::warpAffine(alpha, alpha, move, picture.size());
  cv::blendLinear(skin, picture.clone(), alpha, 1 - alpha, picture);
  return picture;
}

cv::Mat oval(cv::Size size, cv::Point2d centre, cv::Size2d extent) {
  cv::Mat shape = cv::Mat::zeros(size, CV_8U);
  cv::ellipse(shape, cv::RotatedRect(centre, extent, 0), 255, cv::FILLED);
  return shape;
}

TEST(RateScenes, AWalkerIsFoundAtAFewFramesASecondAndAtUnevenTimes) {
  for (const double interval : {0.2, 0.5, 1.0}) {
    // In the longest interval it goes twice its own width.
    const Crowd crowd(kRoad, {{{-200, 80}, {2.4, 0}, {28, 60}}});
    const auto seconds = [&](int i) { return 3 + interval * (i + 0.3 * (i % 2)); };
    const auto moment = [&](int i) {
      return static_cast<int>(25 * (seconds(i) - 3 * interval - 0.2));
    };
    const int count = 3 + static_cast<int>(4 / interval);
    const Masks masks = atTimes(
        kDefault, count, [&](int i) { return crowd.picture(moment(i)); }, seconds);
    const int inside = 3 + static_cast<int>(std::ceil(1 / interval));
    EXPECT_GT(meanJ(
                  masks, [&](int i) { return crowd.labels(moment(i)) > 0; }, inside),
              0.8)
        << interval;
  }
}

TEST(RateScenes, ASlowMoverAndAHighRateAreFoundWithAndWithoutTheNetworks) {
  const Scene ground({.size = kRoad, .subject = Subject::None, .pan = 0, .noise = 1});
  const auto shape = [](double shift) { return oval(kRoad, {110 + shift, 75}, {70, 50}); };
  for (const char* line : {kDefault, kBlind}) {
    for (const double rate : {25, 240}) {
      const Masks masks = atTimes(
          line, 45, [&](int i) { return withPatch(ground, i, shape(0), 0.06 * i); },
          [rate](int i) { return i / rate; });
      EXPECT_GT(meanJ(
                    masks, [&](int i) { return shape(0.06 * i); }, 25),
                0.75)
          << line << rate;
    }
  }
}

TEST(RateScenes, ASmallWalkerIn720pIsOneObject) {
  const cv::Size size(1280, 720);
  const Scene ground({.size = size, .subject = Subject::None, .pan = 0});
  const cv::Mat empty = ground.picture(0);
  const Crowd walker({160, 90}, {{{40, 45}, {1, 0}, {13, 36}}});
  const cv::Rect place(500, 400, 160, 90);
  const Masks masks = segment(kDefault, 80, [&](int i) {
    cv::Mat picture = empty.clone();
    walker.picture(i).copyTo(picture(place), walker.labels(i));
    return picture;
  });
  int found = 0;
  // Flow cannot see it, so the empty scene must be learnt first.
  for (int i = 25; i < 80; ++i) {
    cv::Mat regions;
    found += regionSimilarity(masks[i](place), walker.labels(i) > 0) > 0.25 &&
                     cv::connectedComponents(masks[i], regions) == 2
                 ? 1
                 : 0;
  }
  EXPECT_GE(found, 50);
}

TEST(LensScenes, AZoomAPanThroughAWideLensAndAShakeShowNoObject) {
  for (const auto& [name, pan] : {std::pair("zoom", 0.0), {"barrel", 0.012}, {"shake", 0.0}}) {
    const Scene scene({.size = kRoad, .subject = Subject::None, .pan = pan, .noise = 1});
    const auto picture = [&, lens = name, speed = pan](int i) {
      cv::Mat result = scene.picture(i);
      // Long, strong edges are where flow slides.
      for (const int y : {30, 75, 110}) {
        const cv::Point2d shift = cv::Point2d(-1, -0.2) * speed * i * kRoad.height * 16;
        cv::line(result, cv::Point2d(-3200, 16 * y - 400) + shift,
                 cv::Point2d(8000, 16 * y + 500) + shift, cv::Scalar::all(y == 75 ? 10 : 245), 5,
                 cv::LINE_AA, 4);
      }
      spoil(lens, i, result);
      return result;
    };
    for (const char* line : {kDefault, kBlind})
      EXPECT_LE(framesWithAnObject(segment(line, 40, picture)), 2) << name << line;
  }
}

TEST(LensScenes, TheShadowOfSomeoneInAnIgnoredZoneIsNoObject) {
  const Crowd crowd(kRoad, {{{50, 50}, {2.5, 0}, {26, 70}}});
  const Masks masks = segment("govosflow ! govos ignore=0,0,256,88", 50, [&](int i) {
    cv::Mat picture = crowd.picture(i);
    cv::Mat shade = oval(kRoad, crowd.centre(0, i) + cv::Point2d(26, 44), {64, 12});
    cv::blur(shade, shade, {3, 3});
    cv::cvtColor(255 - shade * 0.4, shade, cv::COLOR_GRAY2RGB);
    return cv::Mat(picture.mul(shade, 1 / 255.0));
  });
  EXPECT_LE(framesWithAnObject(masks), 2);
}

TEST(LensScenes, SomeoneInTheFirstFramesOfANightLeavesNothingBehind) {
  const Crowd crowd(kRoad, {{{80, 80}, {5, 0}, {36, 80}}});
  const auto moment = [](int i) { return std::max(i - 25, 0); };
  const Masks masks = segment(kDefault, 75, [&](int i) {
    cv::Mat picture = crowd.picture(moment(i));
    picture.setTo(cv::Scalar::all(255), crowd.labels(moment(i)));
    spoil("night", i, picture, 0.5);
    return picture;
  });
  EXPECT_GT(meanJ(
                masks, [&](int i) { return crowd.labels(moment(i)) > 0; }, 32, 50),
            0.3);
  for (int i = 58; i < 75; ++i) EXPECT_EQ(coverage(masks[i] & crowd.labels(0)), 0) << i;
}

}  // namespace
}  // namespace govos::test
