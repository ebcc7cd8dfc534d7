#include <gtest/gtest.h>

#include <opencv2/imgproc.hpp>

#include "direct.h"
#include "every_target.h"
#include "frame/snapshot.h"
#include "image/bars.h"
#include "image/filters.h"
#include "image/mask_reader.h"
#include "image/regions.h"
#include "image/resample.h"
#include "image/sums.h"
#include "motion/barrier.h"
#include "motion/chain_history.h"

namespace govos::test {
namespace {

cv::Mat matOf(Plane& plane) {
  return {plane.height(), plane.width(), CV_32F, plane.data()};
}

Plane randomPlane(Size size) {
  Plane plane(size);
  cv::Mat values = matOf(plane);
  cv::RNG(size.area()).fill(values, cv::RNG::UNIFORM, 0, 255);
  return plane;
}

TEST(Resampler, AveragesAreasWhenShrinkingAndInterpolatesWhenGrowing) {
  ThreadPool pool(2);
  Plane source = randomPlane({61, 37});
  const cv::Rect region(3, 2, 53, 31);
  for (const Size size : {Size{1, 1}, Size{20, 9}, Size{53, 31}, Size{131, 70}}) {
    Plane target(size);
    Resampler().run(componentOf(source), {region.x, region.y, region.width, region.height}, target,
                    pool);
    cv::Mat expected;
    cv::resize(matOf(source)(region), expected, {size.width, size.height}, 0, 0,
               size.width > region.width ? cv::INTER_LINEAR : cv::INTER_AREA);
    EXPECT_LT(cv::norm(matOf(target), expected, cv::NORM_INF), 0.05) << size.width;
  }
}

TEST_P(EveryTarget, BlurIsTheMeanOverTheWindowWithinThePlane) {
  Plane source = randomPlane({19, 11});
  for (const int radius : {0, 1, 2, 3, 7, 30}) {
    Plane found;
    Filters().blur(source, radius, found);
    for (int i = 0; i < source.area(); ++i) {
      const cv::Rect window(i % 19 - radius, i / 19 - radius, 2 * radius + 1, 2 * radius + 1);
      ASSERT_NEAR(found[i], cv::mean(matOf(source)(window & cv::Rect(0, 0, 19, 11)))[0], 0.01)
          << radius;
    }
  }
}

TEST_P(EveryTarget, SumsTakeInEveryNodeAndNoPadding) {
  for (const Size size : {Size{1, 1}, Size{16, 8}, Size{37, 11}}) {
    Plane a = randomPlane(size);
    Plane b(size, 1e6F);
    b.generate(size, [&](int i) { return a[size.area() - 1 - i] / 2; });
    cv::Mat below = cv::Mat::zeros(size.height, size.width, CV_32F);
    matOf(b).copyTo(below, matOf(a) < 100);
    EXPECT_NEAR(sumOf(b), cv::sum(matOf(b))[0], 0.1);
    EXPECT_NEAR(dot(b, b) / matOf(b).dot(matOf(b)), 1, 1e-5);
    EXPECT_NEAR(weightBelow(a, b, 100), cv::sum(below)[0], 0.1);
    EXPECT_NEAR(largestDifference(a, b), cv::norm(matOf(a), matOf(b), cv::NORM_INF), 1e-3);
  }
}

TEST_P(EveryTarget, WarpErrorComparesEachNodesPixelsWithBilinearSamples) {
  const Size grid{41, 9};
  Plane luma = randomPlane({2 * grid.width, 2 * grid.height});
  luma.generate(luma.size(), [&](int i) { return std::round(luma[i]); });
  Snapshot snapshot{.colour = {Plane(grid)}};
  snapshot.reserveLuma();
  snapshot.storeLuma(luma, 0, luma.height());
  // The upper rows move as one, and the lower ones every which way, out of the picture too.
  VectorPlanes flow{Plane(grid, 0.6F), Plane(grid, -0.35F)};
  cv::RNG random(1);
  for (Plane& part : flow) random.fill(matOf(part).rowRange(4, 9), cv::RNG::UNIFORM, -6, 6);
  Plane found;
  warpError(snapshot, snapshot, flow, found);
  for (int i = 0; i < grid.area(); ++i) {
    const cv::Point node(i % grid.width, i / grid.width);
    const cv::Point2f to = cv::Point2f(node) + cv::Point2f(flow[0][i], flow[1][i]);
    const cv::Point2f centre(2 * std::clamp(to.x, 0.0F, 40.0F) + 0.5F,
                             2 * std::clamp(to.y, 0.0F, 8.0F) + 0.5F);
    cv::Mat block;
    cv::getRectSubPix(matOf(luma), {2, 2}, centre, block);
    const cv::Mat own = matOf(luma)(cv::Rect(2 * node, cv::Size(2, 2)));
    ASSERT_NEAR(found[i], cv::norm(block, own, cv::NORM_L1) / 4, 0.01) << node;
  }
}

TEST(ChainHistory, FadesToExactlyNothingInAStillScene) {
  const Size grid{16, 16};
  const Plane zeros(grid, 0);
  const Link link{.target = PlaneOf<int>(grid, 0), .open = Plane(grid, 1)};
  const Motion still{.residual = {zeros, zeros}, .confirmed = zeros};
  const Plane ones(grid, 1);
  ChainHistory history{.drift = {ones, ones}, .breaks = ones};
  Filters filters;
  for (int frame = 0; frame < 200; ++frame) {
    history.extend(ChainHistory(history), link, still, 0.78F, filters);
  }
  EXPECT_EQ(history.drift[0][0], 0);
  EXPECT_EQ(history.breaks[0], 0);
}

TEST(Barrier, IsHighOnlyForWhatIsCutOffFromTheSources) {
  Plane values({41, 23}, 10);
  Plane sources({41, 23}, 1);
  matOf(sources)(cv::Rect(1, 1, 39, 21)) = 0;
  matOf(values)(cv::Rect(5, 5, 6, 6)) = 40;     // An island.
  matOf(values)(cv::Rect(25, 10, 16, 4)) = 40;  // A peninsula.
  Plane distance;
  Barrier barrier(100);
  barrier.setChannel(0, values, 1, 0);
  barrier.setChannel(1, values, 0.5F, 0);
  barrier.setChannel(2, values, 0, 0);
  barrier.measure(sources, distance);
  EXPECT_NEAR(distance(7, 7), 45, 0.1);
  EXPECT_EQ(distance(26, 12), 0);
  EXPECT_EQ(distance(18, 12), 0);
}

TEST(BarFinder, TakesNoObjectOnBlackForAPictureBetweenBars) {
  cv::Mat picture = cv::Mat::zeros(120, 160, CV_8UC3);
  EXPECT_EQ(BarFinder().inner(viewOf(picture)), (Rect{0, 0, 160, 120}));
  cv::circle(picture, {80, 60}, 25, cv::Scalar::all(255), cv::FILLED);
  EXPECT_EQ(BarFinder().inner(viewOf(picture)), (Rect{0, 0, 160, 120}));
}

TEST(BarFinder, FindsBarsBesideAPictureThatIsDarkAtOneEdge) {
  cv::Mat picture = cv::Mat::zeros(120, 160, CV_8UC3);
  picture.rowRange(40, 105) = cv::Scalar::all(90);
  EXPECT_EQ(BarFinder().inner(viewOf(picture)), (Rect{0, 15, 160, 90}));
}

TEST(BarFinder, KeepsBarsThroughAFadeAndDropsThemWhenTheyFill) {
  BarFinder finder;
  cv::Mat picture = cv::Mat::zeros(120, 160, CV_8UC3);
  picture.rowRange(15, 105) = cv::Scalar::all(90);
  EXPECT_EQ(finder.inner(viewOf(picture)), (Rect{0, 15, 160, 90}));
  EXPECT_EQ(finder.inner(viewOf(picture = cv::Scalar::all(0))), (Rect{0, 15, 160, 90}));
  EXPECT_EQ(finder.inner(viewOf(picture = cv::Scalar::all(90))), (Rect{0, 0, 160, 120}));
}

TEST(MaskReader, ReadsLabelImagesAsCertainAndGreyAsSoft) {
  const auto read = [](const cv::Scalar& colour) {
    const cv::Mat picture(2, 2, CV_8UC3, colour);
    cv::Mat mask(2, 2, CV_8U);
    readMask(viewOf(picture), maskViewOf(mask));
    return static_cast<int>(mask.at<std::uint8_t>(1, 1));
  };
  EXPECT_EQ(read({128, 0, 0}), 255);
  EXPECT_EQ(read({1, 1, 1}), 255);
  EXPECT_EQ(read({100, 100, 100}), 100);
  EXPECT_EQ(read({0, 0, 0}), 0);
}

TEST(Regions, AreThoseThatOpenCvFindsInReadingOrder) {
  cv::RNG random(3);
  Regions regions;
  for (int round = 0; round < 200; ++round) {
    Plane plane({random.uniform(1, 40), random.uniform(1, 30)});
    const cv::Mat values(plane.height(), plane.width(), CV_32F, plane.data());
    random.fill(values, cv::RNG::UNIFORM, 0, random.uniform(0.5, 3.0));
    cv::Mat wanted;
    ASSERT_EQ(regions.find(plane),
              cv::connectedComponents(values > 0.5, wanted, 4, CV_32S, cv::CCL_WU) - 1);
    for (int i = 0; i < plane.area(); ++i) ASSERT_EQ(regions[i], wanted.at<int>(i)) << round;
    regions.forEachNode([&](int region, int node) { wanted.at<int>(node) -= region; });
    ASSERT_EQ(cv::countNonZero(wanted), 0) << round;
  }
}

}  // namespace
}  // namespace govos::test
