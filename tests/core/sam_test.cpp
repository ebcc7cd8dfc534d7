// SAM on a frame whose tracks or prompts are given.
#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "direct.h"
#include "image/sums.h"
#include "networks/networks.h"
#include "sam/sam_stage.h"

namespace govos::test {
namespace {

constexpr Size kSamGrid{128, 72};

/// The labels of a shot of one frame, in which each of these masks is a confirmed track.
cv::Mat outlined(const cv::Mat& picture, const std::vector<cv::Mat>& tracks) {
  ThreadPool pool(2);
  SamStage stage(Networks({.preset = Preset::Best}, {}).sam, pool);
  FrameRecord record;
  record.placement.grid = kSamGrid;
  record.wholeShot = true;
  record.result.labels.assign(kSamGrid, 0);
  record.tracks.owners.assign(kSamGrid, 0);
  record.tracks.sightings.resize(1);
  const cv::Mat labels(kSamGrid.height, kSamGrid.width, CV_32F, record.result.labels.data());
  for (const cv::Mat& track : tracks) {
    const std::size_t slot = record.tracks.sightings.size();
    cv::Mat(labels).setTo(1, track);
    cv::Mat(labels.size(), CV_8U, record.tracks.owners.data())
        .setTo(static_cast<double>(slot), track);
    record.tracks.sightings.push_back({.serial = slot,
                                       .area = static_cast<float>(cv::countNonZero(track)),
                                       .level = 1,
                                       .confirmed = true});
  }
  stage.prepare(viewOf(picture), nullptr, Effort::Full, record);
  const std::array records{&record};
  stage.outline(Records(records), {});
  return cv::Mat(labels.size(), CV_32F, record.result.labels.data()) > 0.5;
}

FrameRecord keyFrameOfAScene(ThreadPool& pool) {
  const cv::Mat picture = Scene({.size = {512, 288}}).picture(0);
  FrameRecord record;
  record.placement.grid = kSamGrid;
  record.picture.store(viewOf(picture), pool);
  return record;
}

TEST(SamTracks, OneThatIsNoThingIsLeftOutBesideAClearObjectButNotAlone) {
  const Scene scene({.size = {512, 288}});
  cv::Mat object;
  cv::resize(scene.mask(0), object, {kSamGrid.width, kSamGrid.height}, 0, 0, cv::INTER_NEAREST);
  cv::Mat specks = cv::Mat::zeros(object.size(), CV_8U);
  for (int k = 0; k < 12; ++k) specks(cv::Rect(4 + 10 * k, 2 + 5 * (k % 2), 3, 3)) = 255;
  ASSERT_EQ(cv::countNonZero(specks & object), 0);

  const cv::Mat both = outlined(scene.picture(0), {object, specks});
  EXPECT_GT(cv::countNonZero(both & object), 0.9 * cv::countNonZero(object));
  EXPECT_EQ(cv::countNonZero(both & specks), 0);
  EXPECT_GT(cv::countNonZero(outlined(scene.picture(0), {specks}) & specks), 0);
}

TEST(SamAnswers, OneThatDropsAPartGivesWayToOneThatGoesOnWithTheCarriedOutline) {
  ThreadPool pool(2);
  const std::shared_ptr<const Sam> sam = Networks({.preset = Preset::Best}, {}).sam;
  const SamView view(*sam, keyFrameOfAScene(pool), {}, pool);
  const auto leftOf = [](int column) {
    Sam::Answer answer{.present = true};
    answer.logits.generate(kSamGrid,
                           [&](int i) { return i % kSamGrid.width < column ? 9.0F : -9.0F; });
    return answer;
  };
  const std::array answers{leftOf(30), leftOf(70), leftOf(80)};
  EXPECT_EQ(&steadiestOf(answers, view, view.maskOf(answers[2])), &answers[1]);
  EXPECT_EQ(&steadiestOf(answers, view, view.maskOf(leftOf(40))), answers.data());
  EXPECT_EQ(&steadiestOf(answers, view, Plane(kSamGrid)), answers.data());
}

TEST(SamAnchors, EachSeparatePartOfAMaskHasOneAndSpecksGoWithTheLargest) {
  ThreadPool pool(2);
  const std::shared_ptr<const Sam> sam = Networks({.preset = Preset::Best}, {}).sam;
  const FrameRecord record = keyFrameOfAScene(pool);
  Pick::Part prompt;
  prompt.kind = Selection::Mask;
  prompt.box = {10, 10, 102, 52};
  prompt.found.assign(kSamGrid, 0);
  const cv::Mat mask(kSamGrid.height, kSamGrid.width, CV_32F, prompt.found.data());
  for (const cv::Rect part : {cv::Rect(10, 10, 10, 10), {50, 20, 30, 30}, {110, 60, 2, 2}})
    mask(part) = 1;

  const std::vector<Anchor> anchors = anchorsOn(*sam, record, prompt, pool);
  ASSERT_EQ(anchors.size(), 2U);
  EXPECT_FLOAT_EQ(sumOf(anchors[0].mask), 904);
  EXPECT_FLOAT_EQ(sumOf(anchors[1].mask), 100);
}

}  // namespace
}  // namespace govos::test
