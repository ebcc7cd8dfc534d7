// How good the masks are, on generated scenes through the real elements.
#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>
#include <span>

#include "rig.h"

namespace govos::test {
namespace {

double meanCoverage(const Masks& masks, int first = 0) {
  double sum = 0;
  for (const cv::Mat& mask : std::span(masks).subspan(first)) sum += coverage(mask);
  return sum / static_cast<double>(masks.size() - first);
}

TEST(Scenes, FindsTheObjectWithAMovingCameraOnEveryPreset) {
  const Scene scene({.size = {427, 240}});
  for (const char* line : {kDefault, "govosflow preset=fast ! govos preset=fast",
                           "govosflow preset=quality ! govos preset=quality"}) {
    const Masks masks = segment(line, 12, scene);
    for (int i = 0; i < 12; ++i)
      EXPECT_GT(meanJ(masks, scene, i, i + 1), 0.85) << line << ", frame " << i;
  }
}

TEST(Scenes, FindsTheObjectWithAFixedCamera) {
  const Scene scene({.size = kSmall, .seed = 2, .pan = 0, .noise = 2});
  EXPECT_GT(meanJ(segment(kDefault, 40, scene), scene), 0.9);
}

TEST(Scenes, FindsTheObjectWithAnyLookahead) {
  const Scene scene({.size = kSmall});
  for (const std::string lookahead : {"0", "1", "30", "-1"}) {
    EXPECT_GT(meanJ(segment("govosflow ! govos lookahead=" + lookahead, 10, scene), scene, 1), 0.88)
        << lookahead;
  }
}

TEST(Scenes, SpectralFindsTheObjectInAWindowAndOnAWholeShot) {
  const Scene scene({.size = kSmall});
  for (const std::string options :
       {"", "lookahead=0", "lookahead=-1", "lookahead=-1 init=random iterations=15"}) {
    EXPECT_GT(meanJ(segment("govosflow ! govos method=spectral " + options, 14, scene), scene, 3),
              0.6)
        << options;
  }
}

TEST(Scenes, SpectralEndsOnTheObjectFromEveryStart) {
  const Scene scene({.size = kSmall, .pan = 0});
  const auto masksFrom = [&](const std::string& start) {
    return segment("govosflow ! govos method=spectral lookahead=-1 iterations=30 init=" + start, 14,
                   scene);
  };
  const Masks usual = masksFrom("gaussian");
  EXPECT_GT(meanJ(usual, scene), 0.6);
  for (const char* start : {"uniform", "random"}) {
    EXPECT_GT(meanJ(masksFrom(start), [&](int i) { return usual[i]; }), 0.98) << start;
  }
}

TEST(Scenes, EmptyScenesGiveEmptyMasks) {
  const std::vector<std::pair<const char*, SceneOptions>> cases{
      {"still", {.pan = 0}},
      {"pan", {.pan = 0.01, .noise = 2}},
      {"noise", {.pan = 0, .noise = 8}},
      {"flicker", {.pan = 0, .noise = 2, .flicker = 0.1}},
      {"exposure", {.pan = 0, .noise = 2, .exposure = 1.5}},
      {"shake", {.pan = 0, .shake = 0.01, .noise = 2}}};
  for (auto [name, options] : cases) {
    options.subject = Subject::None;
    EXPECT_LT(meanCoverage(segment(kDefault, 20, Scene(options))), 0.001) << name;
  }
}

TEST(Scenes, NoiseOnAFlatWallGivesEmptyMasks) {
  const auto picture = [](int i) {
    cv::Mat wall(kSmall, CV_8UC3);
    cv::RNG(i + 1).fill(wall, cv::RNG::NORMAL, 120, 8);
    return wall;
  };
  EXPECT_LT(meanCoverage(segment(kDefault, 20, picture)), 0.001);
}

TEST(Scenes, KeepsAVisitorWhoStopsAndLeavesNoGhost) {
  const Scene scene({.size = kSmall, .subject = Subject::Visitor, .pan = 0, .noise = 2});
  const Masks masks = segment(kDefault, 130, scene);
  EXPECT_GT(meanJ(masks, scene, 40, 95), 0.9);
  EXPECT_LT(meanCoverage(masks, 120), 0.001);
}

TEST(Scenes, KeepsAWebcamSitterBetweenMovements) {
  const Scene scene({.size = kSmall, .subject = Subject::Sitter, .pan = 0, .noise = 2});
  ASSERT_NEAR(coverage(scene.mask(0)), 1.0 / 3, 0.02);
  const Masks masks = segment(kDefault, 100, scene);
  EXPECT_GT(meanJ(masks, scene, 30, 60), 0.85);
  EXPECT_GT(meanJ(masks, scene, 60, 100), 0.85);
}

TEST(Scenes, FindsAPlainObjectOnAPlainGround) {
  const Scene scene({.size = kSmall});
  EXPECT_GT(meanJ(segment(kDefault, 8, [&](int i) { return scene.mask(i); }), scene), 0.9);
}

TEST(Scenes, KeepsASitterInFrontOfABlankWall) {
  const Scene scene({.size = kSmall, .subject = Subject::Sitter, .pan = 0});
  const auto picture = [&](int i) {
    cv::Mat wall(kSmall, CV_8UC3);
    cv::RNG(i + 1).fill(wall, cv::RNG::NORMAL, 180, 1);
    scene.picture(i).copyTo(wall, scene.mask(i));
    return wall;
  };
  EXPECT_GT(meanJ(segment(kDefault, 60, picture), scene, 30), 0.85);
}

TEST(Scenes, RepeatedFramesDontMakeTheMaskBlink) {
  const Scene scene({.size = kSmall});
  for (const int rate : {30, 60}) {
    const auto shown = [rate](int i) { return i * 24 / rate; };
    const auto picture = [&](int i) {
      // A repeat that was compressed is not quite the same.
      cv::Mat noise(kSmall, CV_8UC3);
      cv::RNG(i + 1).fill(noise, cv::RNG::UNIFORM, 0, rate == 30 ? 3 : 1);
      return cv::Mat(scene.picture(shown(i)) + noise);
    };
    const Masks masks = segment(kDefault, 25, picture);
    for (int i = 0; i < 25; ++i)
      EXPECT_GT(regionSimilarity(masks[i], scene.mask(shown(i))), 0.85) << rate << ", frame " << i;
  }
}

TEST(Scenes, NoLabelCrossesACut) {
  const std::array shots{Scene({.size = kSmall}),
                         Scene({.size = kSmall, .seed = 4, .subject = Subject::None}),
                         Scene({.size = kSmall, .seed = 9})};
  const Masks masks = segment(kDefault, 24, [&](int i) { return shots[i / 8].picture(i % 8); });
  for (int i = 0; i < 24; ++i)
    EXPECT_GT(regionSimilarity(masks[i], shots[i / 8].mask(i % 8)), 0.85) << i;
}

TEST(Scenes, BarsDontChangeTheMask) {
  const Scene scene({.size = kSmall});
  const Masks plain = segment(kDefault, 8, scene);
  for (const cv::Size bars : {cv::Size(0, 20), cv::Size(36, 0), cv::Size(12, 16)}) {
    const auto framed = [&](const cv::Mat& inner) {
      cv::Mat outer;
      cv::copyMakeBorder(inner, outer, bars.height, bars.height, bars.width, bars.width,
                         cv::BORDER_CONSTANT);
      return outer;
    };
    const Masks masks = segment(kDefault, 8, [&](int i) { return framed(scene.picture(i)); });
    EXPECT_GT(meanJ(masks, [&](int i) { return framed(plain[i]); }), 0.99) << bars;
  }
}

TEST(Scenes, ThresholdFeatherAndInvertShapeTheMask) {
  const Scene scene({.size = kSmall});
  const auto softMask = [&](const std::string& options) {
    Rig rig("govosflow ! govos " + options);
    for (int i = 0; i < 4; ++i) rig.push(scene.picture(i));
    return softMaskOf(rig.finish()[2]);
  };
  const auto between = [](const cv::Mat& mask) { return coverage((mask > 0) & (mask < 255)); };
  const cv::Mat plain = softMask("");
  EXPECT_GT(between(plain), 0);
  EXPECT_GT(coverage(softMask("threshold=0.1") > 127), coverage(plain > 127));
  EXPECT_LT(coverage(softMask("threshold=0.9") > 127), coverage(plain > 127));
  EXPECT_EQ(cv::norm(softMask("invert=true"), 255 - plain), 0);
  cv::Mat blurred;
  cv::blur(plain, blurred, {9, 9});
  EXPECT_LE(cv::norm(softMask("feather=4"), blurred, cv::NORM_INF), 1);
}

}  // namespace
}  // namespace govos::test
