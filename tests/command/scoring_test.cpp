#include <gmock/gmock.h>

#include <fstream>

#include "clip.h"
#include "eval/boxes.h"
#include "eval/tracks.h"
#include "media/picture_order.h"

namespace govos::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

cv::Mat square(int x, int side = 100) {
  cv::Mat mask = cv::Mat::zeros(480, 854, CV_8U);
  mask(cv::Rect(x, 100, side, side)) = 255;
  return mask;
}

Boxes parse(const std::string& text) {
  const Scratch scratch;
  std::ofstream(scratch / "boxes.csv", std::ios::binary) << text;
  return readBoxes(scratch / "boxes.csv");
}

TEST(Metrics, RegionSimilarityIsIouAndOneForTwoEmptyMasks) {
  EXPECT_DOUBLE_EQ(regionSimilarity(square(100), square(150)), 1.0 / 3);
  EXPECT_EQ(regionSimilarity(square(0, 0), square(0, 0)), 1);
}

TEST(Metrics, BoundarySimilarityToleratesEightPixelsAt480p) {
  EXPECT_EQ(boundarySimilarity(square(100), square(108)), 1);
  EXPECT_NEAR(boundarySimilarity(square(100), square(109)), 0.54, 0.01);
  EXPECT_EQ(boundarySimilarity(square(100), square(0, 0)), 0);
}

TEST(Metrics, CorLocNeedsHalfTheUnion) {
  EXPECT_TRUE(localised({0, 0, 10, 10}, {0, 0, 10, 20}));
  EXPECT_FALSE(localised({0, 0, 10, 10}, {0, 0, 10, 21}));
  EXPECT_FALSE(localised({}, {}));
}

TEST(Metrics, SteadinessFollowsTheFlow) {
  EXPECT_EQ(steadiness(square(120), square(100), cv::Mat(240, 427, CV_32FC2, cv::Scalar(-10, 0))),
            1);
}

TEST(Boxes, AreReadAsEditorsAndSpreadsheetsSaveThem) {
  const Boxes expected{{3, {{10, 20, 30, 40}}}};
  for (const std::string& text :
       {std::string("3 10 20 30 40"),
        std::string("\xEF\xBB\xBF"
                    "3,10,20,30,40\r\n\r\n"),
        std::string("My boxes\nframe;x;y;width;height\n3;10,2;20;30;40\n;;;;\n"),
        std::string("Height,Width,Y,X,Frame,Name\n\"40\",30,20,10,3,dog\n"),
        std::string("\xFF\xFE"
                    "3\0 \0001\0000\0 \0002\0000\0 \0003\0000\0 \0004\0000\0",
                    28)}) {
    EXPECT_EQ(parse(text), expected) << text;
  }
}

TEST(Boxes, AFaultNamesItsLine) {
  EXPECT_THAT(errorOf([] { parse("0 1 2 3 4\n1 1 2 3\n"); }), HasSubstr("line 2"));
  EXPECT_THAT(errorOf([] { parse("0 1 2 -3 4\n"); }), HasSubstr("not a valid width"));
  EXPECT_THAT(errorOf([] { parse("frame,x1,y1,x2,y2\n0,1,2,3,4\n"); }),
              HasSubstr("header has no \"x\""));
  EXPECT_THAT(errorOf([] { parse(""); }), HasSubstr("no boxes"));
}

TEST(PictureFolders, SortNaturallyInAnyCase) {
  std::vector<std::string> names{"f10", "F9", "f0011", "f2"};
  std::sort(names.begin(), names.end(), naturalLess);
  EXPECT_THAT(names, ElementsAre("f2", "F9", "f10", "f0011"));
}

TEST(PictureFolders, MasksGoByNameOrElseByNumber) {
  EXPECT_THAT(alignMasks({"m/b.png"}, {"a.jpg", "b.jpg"}), ElementsAre("", "m/b.png"));
  EXPECT_THAT(alignMasks({"m0.png", "m2.png"}, {}), ElementsAre("m0.png", "", "m2.png"));
  EXPECT_THAT(alignMasks({"1.png", "2.png"}, {}), ElementsAre("1.png", "2.png"));
  EXPECT_THAT(errorOf([] { alignMasks({"cover.png"}, {}); }), HasSubstr("cover.png"));
}

TEST(Tracks, ATrueObjectWithNothingFoundScoresZero) {
  TrackScorer scorer;
  scorer.add(cv::Mat::zeros(4, 4, CV_8U), {}, cv::Mat::ones(4, 4, CV_8U));
  EXPECT_EQ(scorer.score(), 0);
}

TEST(Tracks, TheMatchingIsTheBestOfAllPermutations) {
  cv::RNG random(1);
  for (int round = 0; round < 200; ++round) {
    cv::Mat1d gains(random.uniform(1, 5), random.uniform(1, 6));
    random.fill(gains, cv::RNG::UNIFORM, 0, 1);
    std::array order{0, 1, 2, 3, 4};
    double best = 0;
    do {
      double sum = 0;
      for (int row = 0; row < gains.rows; ++row)
        sum += order[row] < gains.cols ? gains(row, order[row]) : 0;
      best = std::max(best, sum);
    } while (std::next_permutation(order.begin(), order.end()));
    EXPECT_NEAR(bestMatching(gains), best, 1e-9) << gains;
  }
}

TEST(Tracks, ASwitchOfIdentityCostsTheRestOfTheTrack) {
  const cv::Mat1b truth({1, 4}, {1, 1, 2, 0});
  TrackScorer scorer;
  for (int frame = 0; frame < 4; ++frame)
    scorer.add(truth,
               frame < 3 ? TrackScorer::Ids{{1, 7}, {2, 8}} : TrackScorer::Ids{{1, 9}, {2, 8}},
               truth);
  EXPECT_DOUBLE_EQ(scorer.score(), (0.75 + 1) / 2);
}

}  // namespace
}  // namespace govos::test
