// Identities.
#include <gmock/gmock.h>

#include <set>

#include "media/pictures.h"
#include "objects.h"
#include "tracks/track_list.h"

namespace govos::test {
namespace {

using testing::ElementsAre;

TEST(ObjectScenes, IdentitiesSurviveCrossings) {
  constexpr int kFrames = 48;
  int crossings = 0;
  int switches = 0;
  for (unsigned seed = 1; seed <= 15; ++seed) {
    const int count = 2 + static_cast<int>(seed % 5);
    const Crowd crowd = Crowd::crossing(kStreet, count, seed);
    Rig rig(kDefault);
    const auto frames = play(rig, crowd, kFrames);
    const auto kept = [&](int label) {
      const guint64 before = idOn(frames[4], crowd.labels(4) == label);
      return before != 0 && before == idOn(frames.back(), crowd.labels(kFrames - 1) == label);
    };
    for (int label = 1; label < count; label += 2) {
      ++crossings;
      switches += kept(label) && kept(label + 1) ? 0 : 1;
    }
  }
  RecordProperty("switches", switches);
  EXPECT_EQ(crossings, 27);
  EXPECT_LT(switches, 0.05 * crossings);
}

TEST(ObjectScenes, AnObjectIsOneBehindAPoleAndTheSameAfterAWall) {
  const Crowd crowd(kStreet, {{{35, 72}, {3, 0}, {44, 36}}});
  const cv::Mat empty = Crowd(kStreet, {}).picture(0);
  Rig rig("govosflow ! govos post-messages=true");
  for (int i = 0; i < 66; ++i) {
    cv::Mat picture = crowd.picture(i);
    for (const cv::Rect cover : {cv::Rect(70, 0, 8, 144), cv::Rect(110, 0, 85, 144)})
      empty(cover).copyTo(picture(cover));
    rig.push(picture);
  }
  const auto frames = rig.finish();
  EXPECT_EQ(instancesOf(frames[13]).size(), 1U);
  EXPECT_LT(coverage(maskOf(frames[40])), 0.001);
  EXPECT_EQ(idOn(frames[64], crowd.labels(64) == 1), idOn(frames[3], crowd.labels(3) == 1));
  EXPECT_THAT(namesOf(rig), testing::Contains("govos-entered1").Times(1));
}

TEST(ObjectScenes, OneThatComesInFastBetweenKeyFramesIsFoundAtOnceAndHasOneId) {
  // Between them, these arrive at every stage of the key frames' period.
  for (const auto& [arrival, pan] : {std::pair(30, 0.0), {33, 0.004}, {36, 0.0}}) {
    const Crowd crowd(
        kStreet, {{{230, 40}, {-1, 0}, {30, 44}}, {{-20.0 - 7 * arrival, 100}, {7, 0}, {40, 50}}},
        pan);
    Rig rig(kDefault);
    const auto frames = play(rig, crowd, arrival + 16);
    std::set<guint64> ids;
    for (int i = arrival; i < std::ssize(frames); ++i) {
      for (const GovosInstance& instance : instancesOf(frames[i])) ids.insert(instance.id);
      if (i > arrival + 4) {
        EXPECT_NE(idOn(frames[i], crowd.labels(i) == 2), 0U) << arrival << " " << i;
      }
    }
    EXPECT_EQ(ids.size(), 2U) << arrival;
  }
}

TEST(ObjectScenes, ASmallOneThatFollowsALargeOneIsNoPieceOfIt) {
  const Crowd crowd(kStreet, {{{140, 72}, {2, 0}, {110, 80}}, {{50, 72}, {2, 0}, {34, 30}}});
  Rig rig(kDefault);
  GstBuffer* frame = play(rig, crowd, 20)[18];
  const auto idOf = [&](int walker) { return idOn(frame, crowd.labels(18) == walker); };
  EXPECT_THAT((std::set<guint64>{0, idOf(1), idOf(2)}), testing::SizeIs(3));
}

TEST(ObjectScenes, TwoThatTouchFromTheStartAndMoveAlikeEachGetAnId) {
  for (const unsigned seed : {1, 2, 3}) {
    const Crowd crowd(kStreet, {{{60, 72}, {2, 0}, {44, 80}}, {{98, 76}, {2, 0}, {44, 72}}},
                      seed % 2 * 0.004, seed);
    Rig rig(kDefault);
    GstBuffer* frame = play(rig, crowd, 30)[28];
    const auto idOf = [&](int walker) { return idOn(frame, crowd.labels(28) == walker); };
    EXPECT_THAT((std::set<guint64>{0, idOf(1), idOf(2)}), testing::SizeIs(3)) << seed;
  }
}

TEST(ObjectScenes, OneThatHasAlwaysTouchedAnotherKeepsItsIdWhileThatOvertakesIt) {
  for (const unsigned seed : {1, 2, 3}) {
    const Crowd crowd(kStreet, {{{80, 66}, {1.5, 0}, {40, 70}}, {{42, 80}, {2.3, 0}, {46, 76}}},
                      seed % 2 * 0.004, seed);
    Rig rig(kDefault);
    const auto frames = play(rig, crowd, 80);
    const auto idOf = [&](int walker, int i) { return idOn(frames[i], crowd.labels(i) == walker); };
    EXPECT_THAT((std::set<guint64>{0, idOf(1, 15), idOf(2, 15)}), testing::SizeIs(3)) << seed;
    for (const int walker : {1, 2}) EXPECT_EQ(idOf(walker, 78), idOf(walker, 15)) << seed;
  }
}

TEST(ObjectScenes, ASmallOneThatMeetsALargeOneSoonAfterItAppearsKeepsItsId) {
  for (const Crowd::Walker& small :
       {Crowd::Walker{{268, 190}, {-3, 0}, {24, 60}}, {{282, 190}, {-3, 0}, {36, 76}}}) {
    for (const unsigned seed : {1, 2, 3}) {
      const Crowd crowd({640, 360}, {{{150, 170}, {4, 0}, {150, 100}}, small}, 0.004, seed);
      Rig rig(kDefault);
      const auto frames = play(rig, crowd, 14);
      const auto idOf = [&](int walker) { return idOn(frames[12], crowd.labels(12) == walker); };
      EXPECT_THAT((std::set<guint64>{0, idOf(1), idOf(2)}), testing::SizeIs(3))
          << small.size << seed;
    }
  }
}

TEST(ObjectScenes, TwoHalvesThatWereFirstSeenApartBecomeOne) {
  for (const unsigned seed : {1, 2, 3}) {
    const Crowd crowd(kStreet, {{{70, 72}, {1, 0}, {90, 70}}}, 0, seed);
    const cv::Mat empty = Crowd(kStreet, {}, 0, seed).picture(0);
    Rig rig(kDefault);
    for (int i = 0; i < 70; ++i) {
      cv::Mat picture = crowd.picture(i);
      const cv::Rect cover(50 + i, 0, 40, 144);
      if (i < 18) empty(cover).copyTo(picture(cover));
      rig.push(picture);
    }
    const auto frames = rig.finish();
    EXPECT_EQ(instancesOf(frames[16]).size(), 2U) << seed;
    EXPECT_EQ(instancesOf(frames[68]).size(), 1U) << seed;
  }
}

TEST(ObjectScenes, ASmallOneBesideALargeOneIsOutlinedAsWellAsAlone) {
  const Crowd::Walker small{{470, 90}, {2, 0}, {22, 40}};
  const auto overlapAmong = [](const std::vector<Crowd::Walker>& walkers) {
    const Crowd crowd({640, 360}, walkers, 0.004);
    const Masks masks = segment(kDefault, 40, [&](int i) { return crowd.picture(i); });
    const cv::Rect around(440, 40, 200, 100);
    double sum = 0;
    for (int i = 25; i < 40; ++i)
      sum += regionSimilarity(masks[i](around), crowd.labels(i)(around) == 1);
    return sum / 15;
  };
  const double alone = overlapAmong({small});
  EXPECT_GT(alone, 0.7);
  EXPECT_GT(overlapAmong({small, {{160, 190}, {2, 0}, {260, 300}}}), alone - 0.05);
}

TEST(Objects, NoneEverHasTheIdZero) {
  cv::RNG random(5);
  TrackList tracker;
  const Size grid{40, 30};
  const ColourPlanes colour{Plane(grid, 100), Plane(grid, 128), Plane(grid, 128)};
  Link still{.flow = {Plane(grid), Plane(grid)}, .open = Plane(grid, 1)};
  still.target.generate(grid, [](int i) { return i; });
  for (int frame = 0; frame < 3000; ++frame) {
    Plane labels(grid);
    for (int k = 0; k < 7; ++k) {
      cv::circle(cv::Mat(30, 40, CV_32F, labels.data()),
                 {random.uniform(0, 40), random.uniform(0, 30)}, random.uniform(1, 6), 1,
                 cv::FILLED);
    }
    if (frame % 6 == 0) tracker.restart(nullptr);
    tracker.follow({labels, 0.5F, colour, frame > 0 ? &still : nullptr, 1, 0.04F});
    for (int i = 0; i < grid.area(); ++i)
      ASSERT_TRUE(labels[i] == 0 || tracker.tracks()[tracker.owners()[i]].serial != 0) << frame;
  }
}

TEST(Objects, MetasLabelsAndMessagesTellOfEachObject) {
  Rig rig("govosflow ! govos output=labels post-messages=true");
  GstBuffer* frame = play(rig, twoLanes(), 8)[5];
  const cv::Mat labels = labelsOf(frame);
  const MappedFrame output(parseCaps(rig.outputCaps()), frame);
  EXPECT_EQ(cv::norm(labels, cv::Mat(kStreet, CV_8U, output.pixels().data, output.pixels().stride)),
            0);
  EXPECT_EQ(cv::norm(labels > 0, maskOf(frame)), 0);
  const auto instances = instancesOf(frame);
  ASSERT_EQ(instances.size(), 2U);
  for (const GovosInstance& one : instances) {
    const cv::Mat own = labels == one.label;
    const int walker = one.box.y < 72 ? 1 : 2;
    EXPECT_GT(regionSimilarity(own, twoLanes().labels(5) == walker), 0.75);
    EXPECT_EQ(one.area, cv::countNonZero(own));
    EXPECT_EQ(cv::Rect(one.box.x, one.box.y, one.box.w, one.box.h), cv::boundingRect(own));
    EXPECT_NEAR(one.velocity_x, walker == 1 ? 3 : -3, 0.3);
    EXPECT_GT(one.confidence, 0.5);
  }
  EXPECT_EQ(gst_buffer_get_video_region_of_interest_meta_id(frame, 0)->roi_type,
            g_quark_from_string(GOVOS_ROI_TYPE));
  EXPECT_THAT(namesOf(rig), ElementsAre("govos-appeared", "govos-entered1", "govos-entered2",
                                        "govos-gone", "govos-left1", "govos-left2"));
}

TEST(Objects, MaxObjectsKeepsTheMostProminent) {
  const auto picture = [](int i) { return twoLanes().picture(i); };
  EXPECT_GT(meanJ(segment("govosflow ! govos max-objects=1", 8, picture),
                  [](int i) { return twoLanes().labels(i) == 1; }),
            0.8);
  EXPECT_EQ(meanJ(segment("govosflow ! govos identities=false", 4, picture),
                  segment(kDefault, 4, picture)),
            1);
}

TEST(Objects, TheOverlayGivesEachItsOwnColour) {
  Rig rig("govosflow ! govos ! govosoverlay mode=objects opacity=1");
  GstBuffer* frame = play(rig, twoLanes(), 6)[4];
  const cv::Mat drawn = toRgba(frame, rig.outputCaps());
  const auto at = [&](int walker, int offset) {
    return cv::Vec4i(drawn.at<cv::Vec4b>(twoLanes().centre(walker, 4) + cv::Point2d(offset, 0)));
  };
  EXPECT_LT(cv::norm(at(0, 14) - at(0, -14)), 8);
  EXPECT_GT(cv::norm(at(0, 14) - at(1, 11)), 100);
  EXPECT_GT(cv::norm(at(0, 14) - at(0, 0)), 100);  // Its number.
}

TEST(Objects, TheyOutlastAConverterAndAScaler) {
  Rig plain(kDefault);
  Rig scaled(
      "govosflow ! govos ! videoconvert ! video/x-raw,format=BGRx ! videoscale ! "
      "video/x-raw,width=512,height=288 ! govosoverlay mode=objects opacity=1");
  const auto before = instancesOf(play(plain, twoLanes(), 5)[3]);
  GstBuffer* frame = play(scaled, twoLanes(), 5)[3];
  const auto after = instancesOf(frame);
  ASSERT_EQ(std::pair(before.size(), after.size()), std::pair(std::size_t{2}, std::size_t{2}));
  for (int k = 0; k < 2; ++k) {
    EXPECT_EQ(after[k].id, before[k].id);
    EXPECT_EQ(toRect(after[k].box), (Rect{2 * before[k].box.x, 2 * before[k].box.y,
                                          2 * before[k].box.w, 2 * before[k].box.h}));
  }
  const cv::Mat drawn = toRgba(frame, scaled.outputCaps());
  const auto at = [&](int offset) {
    return cv::Vec4i(drawn.at<cv::Vec4b>(2 * twoLanes().centre(0, 3) + cv::Point2d(offset, 0)));
  };
  EXPECT_LT(cv::norm(at(30) - at(-30)), 4);
}

TEST(Objects, TheirBoxesKeepTheParametersThatTheReleasedHeaderReads) {
  Rig rig(kDefault);
  GstBuffer* frame = play(rig, twoLanes(), 4)[2];
  const GstStructure* fields = gst_video_region_of_interest_meta_get_param(
      gst_buffer_get_video_region_of_interest_meta_id(frame, 1), GOVOS_INSTANCE_ROI_TYPE);
  GovosInstance instance{};
  ASSERT_TRUE(fields != nullptr && govos_structure_get_instance(fields, &instance));
  EXPECT_EQ(instance.id, 1U);
}

TEST(Objects, MoreThan255AreOneWarning) {
  cv::Mat dots = cv::Mat::zeros(120, 210, CV_8U);
  for (int k = 0; k < 21 * 13; ++k)
    dots(cv::Rect(k % 21 * 10, k / 21 * 9, 6, k < 18 ? 5 : 6)) = 255;
  Rig rig("govosflow ! govos appearance=none");
  const Scene scene({.size = dots.size(), .subject = Subject::None, .pan = 0, .noise = 1});
  rig.setCaps(capsFor(dots.size()));
  const CapsRef grey = capsFor(dots.size(), "GRAY8");
  for (int i = 0; i < 10; ++i) {
    cv::Mat picture = scene.picture(i);
    cv::Mat colours(13, 21, CV_8UC3);
    cv::RNG(1).fill(colours, cv::RNG::UNIFORM, 0, 256);
    cv::resize(colours, colours, {210, 117}, 0, 0, cv::INTER_NEAREST);
    colours.copyTo(picture.rowRange(0, 117), dots.rowRange(0, 117));
    BufferRef buffer = toBuffer(picture, rig.caps(), i);
    const BufferRef prior = toBuffer(dots, grey.get(), i);
    gst_buffer_add_video_meta(prior.get(), {}, GST_VIDEO_FORMAT_GRAY8, dots.cols, dots.rows);
    govos_buffer_add_prior(buffer.get(), prior.get());
    rig.push(std::move(buffer));
  }
  EXPECT_EQ(instancesOf(rig.finish()[8]).size(), 255U);
  EXPECT_EQ(rig.messages(GST_MESSAGE_WARNING).size(), 1U);
}

}  // namespace
}  // namespace govos::test
