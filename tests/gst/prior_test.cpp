#include <gmock/gmock.h>

#include <opencv2/imgproc.hpp>

#include "crowd.h"
#include "govos/meta.h"
#include "media/pictures.h"
#include "rig.h"
#include "video.h"

namespace govos::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr int kNone = -1;

/// The first pixel of each of the frame's priors.
std::vector<int> priorsOf(GstBuffer* buffer) {
  std::vector<int> values;
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(
             buffer, &state, gst_meta_get_info(GOVOS_PRIOR_META_NAME)->api)) {
    GstBuffer* mask = govos_structure_peek_buffer(
        gst_custom_meta_get_structure(reinterpret_cast<GstCustomMeta*>(meta)), "mask");
    values.push_back(mask != nullptr ? bytesOf(mask)[0] : kNone);
  }
  return values;
}

struct MaskStream {
  int count;
  double rate;
  std::function<cv::Mat(int)> mask;
};

/// Plays pictures at 25 frames a second through one govosprior for each stream.
void play(const std::function<cv::Mat(int)>& picture, int frames,
          const std::vector<MaskStream>& streams, const std::string& options,
          const std::function<void(GstBuffer*)>& visit) {
  std::string line = "govosflow name=f";
  for (std::size_t k = 0; k < streams.size(); ++k)
    line += " ! govosprior name=join" + std::to_string(k);
  Launch launch(line + " ! govos " + options + " ! fakesink name=out");
  link(addPictureSource(launch, frames, 25, picture), launch["f"]);
  for (std::size_t k = 0; k < streams.size(); ++k) {
    link(addPictureSource(launch, streams[k].count, streams[k].rate, streams[k].mask),
         launch[("join" + std::to_string(k)).c_str()], "prior");
  }
  launch.watch("out", visit);
  launch.run();
}

/// Mask i is filled with 10 + i.
MaskStream numbered(int count, double rate) {
  return {count, rate, [](int i) { return cv::Mat(3, 5, CV_8U, cv::Scalar(10 + i)); }};
}

std::vector<int> joined(const std::vector<MaskStream>& streams, int frames = 7) {
  std::vector<int> values;
  play([](int i) { return tinyScene().picture(i); }, frames, streams, "",
       [&](GstBuffer* buffer) {
         for (const int value : priorsOf(buffer)) values.push_back(value);
       });
  return values;
}

Masks refined(const Scene& scene, int frames, const MaskStream& stream,
              const std::string& options = "") {
  Masks masks;
  play([&](int i) { return scene.picture(i); }, frames, {stream}, options,
       [&](GstBuffer* buffer) { masks.push_back(maskOf(buffer)); });
  return masks;
}

TEST(Prior, EachMaskGoesToTheFrameAtItsTime) {
  EXPECT_THAT(joined({numbered(100, 25)}), ElementsAre(10, 11, 12, 13, 14, 15, 16));
  EXPECT_THAT(joined({numbered(100, 100)}), ElementsAre(10, 14, 18, 22, 26, 30, 34));
  EXPECT_THAT(joined({numbered(9, 25.0 / 3)}), ElementsAre(10, kNone, kNone, 11, kNone, kNone, 12));
  EXPECT_THAT(joined({numbered(2, 25)}, 4), ElementsAre(10, 11, kNone, kNone));
  EXPECT_THAT(joined({numbered(0, 25)}, 2), ElementsAre(kNone, kNone));
}

TEST(Prior, MasksWithoutTimesGoInOrder) {
  EXPECT_THAT(joined({numbered(3, 0)}, 4), ElementsAre(10, 11, 12, kNone));
}

TEST(Prior, TwoInARowGiveTwoPriors) {
  EXPECT_THAT(joined({numbered(9, 25), numbered(9, 12.5)}, 3),
              ElementsAre(10, 10, 11, kNone, 12, 11));
}

TEST(Prior, APerfectOneIsKeptAtAnySizeInGreyOrRgb) {
  const Scene scene({.size = kSmall});
  EXPECT_GT(meanJ(refined(scene, 10, {10, 25, [&](int i) { return scene.mask(i); }}), scene, 1),
            0.99);
  const auto softAndLarge = [&](int i) {
    cv::Mat mask;
    cv::resize(scene.mask(i), mask, {301, 333});
    cv::cvtColor(mask * 0.8 + 20, mask, cv::COLOR_GRAY2RGB);
    return mask;
  };
  EXPECT_GT(meanJ(refined(scene, 10, {10, 25, softAndLarge}), scene), 0.95);
}

TEST(Prior, BlankShiftedAndMissingMasksAreMended) {
  const Scene scene({.size = kSmall});
  const auto spoiled = [&](int i) {
    return i == 4 ? cv::Mat(scene.mask(i) * 0) : scene.mask(i == 9 ? 25 : i);
  };
  const Masks masks = refined(scene, 22, {13, 25, spoiled});
  for (int i = 0; i < 22; ++i) EXPECT_GT(meanJ(masks, scene, i, i + 1), 0.85) << i;
}

TEST(Prior, BothMethodsFindWhatOnlyThePriorShows) {
  // The patch belongs to the scenery, so motion says nothing of it.
  const Scene scene({.size = kSmall, .subject = Subject::None, .pan = 0.01});
  const auto patch = [](int i) {
    cv::Mat mask = cv::Mat::zeros(kSmall, CV_8U);
    cv::circle(mask, {100 - i, 50 - i / 5}, 22, 255, cv::FILLED);
    return mask;
  };
  for (const char* options : {"", "method=spectral lookahead=-1 init=prior"}) {
    EXPECT_GT(meanJ(refined(scene, 8, {8, 25, patch}, options), patch, 1), 0.8) << options;
  }
}

TEST(PriorScenes, AGoodOneMendsAWrongChoiceAndAPoorOneDoesNoHarm) {
  const cv::Size size(256, 144);
  const Scene scene({.size = size, .seed = 2});
  const auto poor = [&](int i) {
    cv::Mat mask = scene.mask(i).clone();
    cv::RNG random(i + 1);
    for (const int level : {0, 255, 0, 255})
      cv::circle(mask, {random.uniform(70, 190), random.uniform(40, 110)}, 24, level, cv::FILLED);
    return mask;
  };
  EXPECT_GT(meanJ(refined(scene, 14, {14, 25, poor}), scene),
            meanJ(segment(kDefault, 14, scene), scene) - 0.01);

  // The prior's object is a still one, with an outline that jitters. By ourselves we take the
  // mover.
  const Crowd crowd(size, {{{170, 70}, {0, 0}, {110, 90}}, {{30, 100}, {2, 0}, {34, 44}}});
  const auto truth = [&](int i) { return crowd.labels(i) == 1; };
  Masks good(14);
  for (int i = 0; i < 14; ++i)
    cv::dilate(truth(i), good[i], cv::Mat::ones(1, 1 + i % 2 * 6, CV_8U));
  Masks masks;
  play([&](int i) { return crowd.picture(i); }, 14, {{14, 25, [&](int i) { return good[i]; }}}, "",
       [&](GstBuffer* buffer) { masks.push_back(maskOf(buffer)); });
  EXPECT_GT(meanJ(masks, truth, 1), meanJ(good, truth, 1) - 0.01);
}

TEST(PriorScenes, OneWhoseOutlineWandersIsBelievedAndMended) {
  for (const unsigned seed : {1, 2, 3}) {
    // Its object stands still, and only the prior tells of it.
    const Crowd crowd({256, 144}, {{{170, 70}, {0, 0}, {90, 80}}, {{30, 100}, {2, 0}, {34, 44}}}, 0,
                      seed);
    const auto truth = [&](int i) { return crowd.labels(i) == 1; };
    Masks rough(20);
    for (int i = 0; i < 20; ++i) {
      const cv::Matx23d shift(1, 0, 9 * std::cos(i), 0, 1, 9 * std::sin(i));
      cv::warpAffine(truth(i), rough[i], shift, {256, 144}, cv::INTER_NEAREST);
    }
    Masks masks;
    play([&](int i) { return crowd.picture(i); }, 20, {{20, 25, [&](int i) { return rough[i]; }}},
         "", [&](GstBuffer* buffer) { masks.push_back(maskOf(buffer)); });
    EXPECT_GT(meanJ(masks, truth, 4), meanJ(rough, truth, 4)) << seed;
  }
}

TEST(Prior, StartingFromNoneIsAnError) {
  Rig rig("govosflow ! govos method=spectral init=prior");
  EXPECT_EQ(rig.push(Scene({.size = kTiny}).picture(0)), GST_FLOW_ERROR);
  EXPECT_THAT(rig.complaints(), HasSubstr("prior"));
}

TEST(Prior, ALiveStreamDoesNotWaitForMasksThatNeverCome) {
  int frames = 0;
  Launch launch(
      "appsrc name=masks is-live=true format=time ! p.prior videotestsrc is-live=true "
      "num-buffers=8 ! "
      "video/x-raw,width=64,height=36 ! govosflow ! govosprior name=p ! govos ! fakesink name=out");
  launch.watch("out", [&](GstBuffer*) { ++frames; });
  launch.run();
  EXPECT_EQ(frames, 8);
}

TEST(Prior, AfterASeekTheMasksAreInStep) {
  std::vector<int> values;
  Launch launch(
      "videotestsrc ! video/x-raw,format=GRAY8,width=8,height=8,framerate=25/1 ! queue name=masks "
      "! p.prior "
      "videotestsrc ! video/x-raw,width=64,height=36,framerate=25/1 ! govosflow ! govosprior "
      "name=p ! govos ! fakesink name=out");
  launch.watch("masks", [](GstBuffer* buffer) {
    gst_buffer_memset(buffer, 0, GST_BUFFER_PTS(buffer) / kFrame % 200, 1);
  });
  ASSERT_TRUE(launch.reach(GST_STATE_PAUSED));
  launch.watch("out", [&](GstBuffer* buffer) { values.push_back(priorsOf(buffer).at(0)); });
  ASSERT_TRUE(gst_element_seek(launch.get(), 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                               GST_SEEK_TYPE_SET, 50 * kFrame, GST_SEEK_TYPE_SET, 53 * kFrame));
  launch.run();
  EXPECT_THAT(values, ElementsAre(50, 51, 52));
}

}  // namespace
}  // namespace govos::test
