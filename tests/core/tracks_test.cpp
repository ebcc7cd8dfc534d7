// The parts that follow and judge tracks, on made-up labels and measurements.
#include <gmock/gmock.h>

#include <random>
#include <set>

#include "appearance/framing.h"
#include "appearance/view.h"
#include "image/rects.h"
#include "motion/epipolar.h"
#include "networks/networks.h"
#include "tracks/confirmer.h"
#include "tracks/listing.h"
#include "tracks/ownership.h"
#include "tracks/pending.h"

namespace govos::test {
namespace {

TEST(Epipolar, ParallaxKeepsToItsLinesAndAMoverLeavesThem) {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> place(-1, 1);
  // The camera goes forward and to the right, and turns a little.
  const auto flowOf = [](float x, float y, float nearness) {
    return EpipolarModel::Sample{x, y, nearness * (x - 2) + 0.3F + 0.1F * y,
                                 nearness * y - 0.1F * x};
  };
  std::vector<EpipolarModel::Sample> scene(300);
  for (auto& sample : scene)
    sample = flowOf(place(random), place(random), 0.5F + place(random) / 2);
  for (int k = 0; k < 15; ++k) scene[k].v += 0.5F;
  EpipolarModel model;
  model.fit(scene);
  EXPECT_NEAR(model.distance(flowOf(0.3F, 0.4F, 2)), 0, 0.05);
  EpipolarModel::Sample mover = flowOf(0, 0, 0.5F);
  mover.v += 1;
  EXPECT_NEAR(std::abs(model.distance(mover)), 1, 0.05);
}

TEST(Escort, IsALargerThingNearbyThatKeepsStep) {
  const Measurements walker{.area = 800, .centre = {50, 40}, .outlined = 1, .residual = {-2, 0}};
  const Measurements shadow{.area = 200, .centre = {80, 70}, .outlined = 1, .residual = {-2, 0}};
  EXPECT_NEAR(escortOf(shadow, walker), 0.8, 0.01);
  EXPECT_LT(escortOf(walker, shadow), 0.15);
  Measurements other = shadow;
  other.residual = {2, 0};
  EXPECT_EQ(escortOf(other, walker), 0);
  other = shadow;
  other.centre = {250, 70};
  EXPECT_LT(escortOf(other, walker), 0.2);
  other = walker;
  other.outlined = 0;
  EXPECT_EQ(escortOf(shadow, other), 0);
}

TEST(Confirmer, IsSureOfAPersonWithinHalfASecondHoweverMuchOfThePictureTheyFill) {
  Confirmer confirmer;
  confirmer.use(Networks({}, {}).confirmer);
  for (const float share : {0.25F, 0.5F, 0.75F, 1.0F}) {
    Track track;
    for (int frame = 0; frame < 12; ++frame) {
      const Point way{frame % 8 < 4 ? 0.15F : -0.15F, 0};
      track.measured = {.interval = 0.04F,
                        .area = 15000 * share,
                        .centre = {100, 70},
                        .fill = 0.8F,
                        .atBorder = share,
                        .carried = 1,
                        .moved = 0.15F,
                        .verified = 0.2F,
                        .explained = 0.5F,
                        .chained = 1,
                        .outlined = 0.95F,
                        .looks = {0, 0.98F, 0, 0, 0.02F},
                        .tokens = 120 * share,
                        .contrast = 15,
                        .error = 1.2F,
                        .residual = way,
                        .speed = 0.2F,
                        .speedAround = 0.1F,
                        .leastSlip = 0.1F,
                        .mostSlip = 0.2F,
                        .cameraSpeed = 0.2F,
                        .sceneResidual = {0.05F, 0.15F},
                        .sceneOffEpipolar = {0.03F, 0.1F},
                        .flow = way};
      confirmer.judge(std::array{&track}, 0.5F);
    }
    EXPECT_TRUE(track.belief.confirmed && track.belief.sure) << share << " " << track.belief.odds;
  }
}

/// The shares are of other, person, animal, vehicle and scenery.
Measurements lookingLike(std::array<float, kLooks> shares, float tokens = 20) {
  return {.interval = 0.04F, .looks = shares, .tokens = tokens};
}

TEST(ClassVotes, ACloseViewOutvotesGlimpsesAndOneBadViewChangesNothing) {
  ClassVotes votes;
  for (int k = 0; k < 10; ++k) votes.add(lookingLike({0, 0, 0.4F, 0, 0.6F}, 1));
  for (int k = 0; k < 25; ++k) {
    votes.add(lookingLike({0, 0.8F, 0, 0, 0.2F}));
    EXPECT_EQ(votes.leader(), ObjectClass::Person);
  }
  for (int k = 0; k < 8; ++k) votes.add(lookingLike({0.8F, 0, 0, 0, 0.2F}));
  EXPECT_EQ(votes.passesAs(), parseClasses("person"));
}

TEST(ClassVotes, ARiderPassesAsBothAndSceneryIsOther) {
  ClassVotes rider;
  rider.add(lookingLike({0, 0.25F, 0.6F, 0.02F, 0.13F}));
  EXPECT_EQ(rider.leader(), ObjectClass::Animal);
  EXPECT_EQ(rider.passesAs(), parseClasses(" animal ,person"));
  ClassVotes parcel;
  parcel.add(lookingLike({0.01F, 0.02F, 0, 0.02F, 0.95F}));
  EXPECT_EQ(parcel.passesAs(), parseClasses("other"));
}

/// One track, which is confirmed in the frames with a #. Frames last a quarter of a second.
std::string judged(const std::string& life) {
  std::vector<FrameRecord> records(life.size());
  std::vector<FrameRecord*> pointers;
  for (std::size_t k = 0; k < life.size(); ++k) {
    records[k].interval = 0.25F;
    records[k].tracks.sightings = {
        {},
        {.serial = 1,
         .area = 9,
         .confirmed = life[k] == '#',
         .objectClass = k < 2 ? ObjectClass::Other : ObjectClass::Person}};
    pointers.push_back(&records[k]);
  }
  judgeByLife(pointers);
  std::string result;
  for (const FrameRecord& record : records) {
    result += record.tracks.sightings[1].confirmed ? '#' : '.';
    EXPECT_EQ(record.tracks.sightings[1].objectClass, ObjectClass::Person);
  }
  return result;
}

TEST(Tracks, AWholeShotJudgesEachByItsLife) {
  EXPECT_EQ(judged("...#####"), "########");
  EXPECT_EQ(judged("#......."), "........");
  EXPECT_EQ(judged("..........#####....."), "..........#####.....");
}

TEST(Tracks, OneSureFrameKeepsAConfirmationAndGivesNone) {
  std::array<FrameRecord, 2> records;
  for (FrameRecord& record : records) {
    record.tracks.sightings = {
        {}, {.serial = 1, .confirmed = true}, {.serial = 2, .confirmed = true}, {.serial = 3}};
  }
  records[1].tracks.sightings[1].sure = records[1].tracks.sightings[3].sure = true;
  rejectDoubtful(std::array{records.data(), &records[1]});
  for (const FrameRecord& record : records) {
    EXPECT_TRUE(record.tracks.sightings[1].confirmed);
    EXPECT_FALSE(record.tracks.sightings[2].confirmed);
    EXPECT_FALSE(record.tracks.sightings[3].confirmed);
  }
}

TEST(Listing, IdsGoToTheConfirmedInTheOrderOfBirthAndOutlastADoubt) {
  Listing listing;
  const auto idsWith = [&](std::array<bool, 3> confirmed) {
    FrameTracks frame{.sightings = {{}}};
    for (const std::uint64_t serial : {9, 4, 7}) {
      frame.sightings.push_back({.serial = serial,
                                 .area = 5,
                                 .confirmed = confirmed.at(frame.sightings.size() - 1),
                                 .passesAs = parseClasses("other")});
    }
    listing.show({.classes = ClassSet().set()}, false, frame);
    std::string ids;
    for (const Sighting& sighting : std::span(frame.sightings).subspan(1))
      ids += sighting.shown ? std::to_string(sighting.id) : ".";
    return ids;
  };
  EXPECT_EQ(idsWith({true, false, true}), "2.1");
  EXPECT_EQ(idsWith({false, true, true}), ".31");
  EXPECT_EQ(idsWith({true, true, true}), "231");
}

TEST(Association, ACompanionThatTheTrunkHasGlimpsedIsNotMergedBeforeItsCloseUp) {
  const Track track{.whole = {.area = 300, .velocity = {1, 0}}, .views = 3, .age = 0.12F};
  Track part = track;
  part.whole.area = 200;
  EXPECT_TRUE(isPartOf(part, track, std::nullopt));
  part.measured.tokens = 1;
  EXPECT_FALSE(isPartOf(part, track, std::nullopt));
  EXPECT_FALSE(isPartOf(part, track, 0.3F));
  EXPECT_TRUE(isPartOf(part, track, 0.9F));
}

TEST(Association, ASmallNewcomerThatTheTrunkHasGlimpsedIsNoLimbIfItGoesAnotherWay) {
  const Track track{.whole = {.area = 1500, .velocity = {1, 0}}, .views = 6, .age = 0.24F};
  Track part = track;
  part.whole.area = 250;
  part.alone = 0.12F;
  part.measured.tokens = 1;
  EXPECT_TRUE(isPartOf(part, track, std::nullopt));
  part.whole.velocity = {-1, 0};
  EXPECT_FALSE(isPartOf(part, track, std::nullopt));
}

const Size kLane{200, 120};

Plane filled(std::initializer_list<Rect> boxes) {
  Plane plane(kLane);
  for (const Rect box : boxes) {
    for (int y = box.y; y < box.y + box.height; ++y) std::fill_n(&plane(box.x, y), box.width, 1.0F);
  }
  return plane;
}

/// What is `moving` has come so many nodes to the right.
Link linkOf(const Plane& moving, int way) {
  Link link{.flow = {Plane(kLane), Plane(kLane)}, .open = Plane(kLane, 1)};
  link.flow[0].generate(kLane, [&](int i) { return -moving[i] * static_cast<float>(way); });
  link.target.generate(kLane, [&](int i) { return i + static_cast<int>(link.flow[0][i]); });
  return link;
}

TEST(TrackList, AnObjectThatComesOutOfHidingLeavesBehindTheSpeckWhereItWentIn) {
  const ColourPlanes colour{Plane(kLane, 100), Plane(kLane, 128), Plane(kLane, 128)};
  const Plane pillar = filled({{80, 0, 36, 120}});
  TrackList list;
  for (int frame = 0; frame < 40; ++frame) {
    Plane walker = filled({{10 + 4 * frame, 40, 12, 40}});
    walker.generate(kLane, [&](int i) { return walker[i] * (1 - pillar[i]); });
    const Link link = linkOf(walker, 4);
    if (frame > 16) walker(79, 60) = walker(79, 61) = 1;
    list.follow({walker, 0.5F, colour, frame > 0 ? &link : nullptr, 1, 0.04F});
  }
  EXPECT_EQ(list.tracks()[list.owners()(170, 60)].serial, 1U);
  EXPECT_NE(list.owners()(79, 60), list.owners()(170, 60));
}

TEST(TrackList, AHiddenOneGoesOnAsItDidBeforeThePillarHeldItsFlowBack) {
  const ColourPlanes colour{Plane(kLane, 100), Plane(kLane, 128), Plane(kLane, 128)};
  const Plane pillar = filled({{80, 0, 70, 120}});
  TrackList list;
  for (int frame = 0; frame < 41; ++frame) {
    Plane walker = filled({{10 + 4 * frame, 40, 20, 40}});
    walker.generate(kLane, [&](int i) { return walker[i] * (1 - pillar[i]); });
    const Link link = linkOf(walker, frame >= 14 && frame < 20 ? 1 : 4);
    list.follow({walker, 0.5F, colour, frame > 0 ? &link : nullptr, 1, 0.04F});
    if (frame == 28) {
      EXPECT_NEAR(list.tracks()[1].whole.centre.x, 20 + 4 * frame, 12);
    }
  }
  EXPECT_EQ(list.tracks()[list.owners()(180, 60)].serial, 1U);
}

TEST(TrackList, WhatIsLeftOfAMostlyHiddenOneIsNotSplit) {
  const ColourPlanes colour{Plane(kLane, 100), Plane(kLane, 128), Plane(kLane, 128)};
  const auto tracksAfter = [&](int width) {
    TrackList list;
    for (int frame = 0; frame < 16; ++frame) {
      const Plane seen = filled({{60, 40, frame < 8 ? 60 : width, 30}});
      const Link link = linkOf(filled({{60, 60, 60, 10}}), frame < 8 ? 0 : 5);
      list.follow({seen, 0.5F, colour, frame > 0 ? &link : nullptr, 1, 0.04F});
    }
    return list.tracks().size() - 1;
  };
  EXPECT_GT(tracksAfter(60), 1U);
  EXPECT_EQ(tracksAfter(24), 1U);
}

TEST(TrackList, PiecesThatWereOneRegionAreSplitIfFarApartAndNotAcrossAPillar) {
  const ColourPlanes colour{Plane(kLane, 100), Plane(kLane, 128), Plane(kLane, 128)};
  const Link still = linkOf(Plane(kLane), 0);
  const auto ownersAcross = [&](int gap) {
    const int pitch = 10 + gap;
    const Plane pieces =
        filled({{20, 40, 10, 20}, {20 + pitch, 40, 10, 20}, {20 + 2 * pitch, 40, 10, 20}});
    TrackList list;
    list.follow({filled({{20, 49, 2 * pitch, 2},
                         {20, 40, 10, 20},
                         {20 + pitch, 40, 10, 20},
                         {20 + 2 * pitch, 40, 10, 20}}),
                 0.5F, colour, nullptr, 1, 0.04F});
    for (int frame = 0; frame < 4; ++frame) list.follow({pieces, 0.5F, colour, &still, 1, 0.04F});
    return std::set{list.owners()(25, 50), list.owners()(25 + pitch, 50),
                    list.owners()(25 + 2 * pitch, 50)};
  };
  EXPECT_EQ(ownersAcross(30), (std::set{1, 2, 3}));
  EXPECT_EQ(ownersAcross(12), std::set{1});
}

TEST(Ownership, TheNextFrameConfirmsATrackJoinsItsPartsAndDropsWhatHasNone) {
  const auto record = [](const Plane& first, const Plane& second, std::vector<Sighting> sightings) {
    FrameRecord result{.backward = linkOf(first, 0), .tracked = true, .linked = true};
    result.tracks.owners.generate(
        kLane, [&](int i) { return static_cast<std::uint8_t>(first[i] + 2 * second[i]); });
    result.tracks.sightings = std::move(sightings);
    return result;
  };
  FrameRecord earlier = record(filled({{10, 10, 10, 10}}), filled({{30, 10, 5, 10}}),
                               {{}, {.serial = 1}, {.serial = 2}});
  learnFrom(record(filled({{50, 10, 2, 2}}), filled({}),
                   {{}, {.serial = 1, .confirmed = true}, {.heir = 1}}),
            earlier);
  earlier.result.labels =
      filled({{10, 10, 12, 10}, {30, 10, 5, 10}, {50, 10, 4, 4}, {90, 90, 9, 9}});
  // A whole shot is swept like this, and each frame's own verdict must outlast that.
  carryOwnersBack(record(filled({}), filled({}), {{}, {.serial = 1}}), earlier);
  Ownership().share(earlier, 0.5F);
  EXPECT_TRUE(earlier.tracks.sightings[1].confirmed);
  EXPECT_EQ(earlier.tracks.sightings[1].area, 120 + 50 + 16);
  EXPECT_EQ(earlier.tracks.sightings[2].area, 0);
  EXPECT_EQ(earlier.result.labels(94, 94), 0);
}

TEST(Pending, APartIsMarkedAlongItsChainsForHalfASecondBeforeItIsOutlined) {
  // A walker's legs are outlined from frame 20 on.
  std::vector<FrameRecord> shot(21);
  for (int frame = 0; frame <= 20; ++frame) {
    const Plane outlined = filled({{10 + 4 * frame, 20, 12, frame < 20 ? 30 : 60}});
    FrameRecord& record = shot[frame];
    record = {.backward = linkOf(filled({{10 + 4 * frame, 20, 12, 60}}), 4),
              .linked = true,
              .interval = 0.04F};
    record.tracks.owners.generate(kLane,
                                  [&](int i) { return static_cast<std::uint8_t>(outlined[i]); });
    record.tracks.sightings = {{}, {.serial = 1, .area = 360, .confirmed = true, .shown = true}};
  }
  ComingOwners coming;
  for (int frame = 19; frame >= 0; --frame) coming.carryBack(shot[frame + 1], shot[frame]);
  const auto marked = [&](int frame) {
    PlaneOf<std::uint8_t> mask;
    markPending(shot[frame].tracks, false, mask);
    return std::vector(mask.data(), mask.data() + mask.area());
  };
  EXPECT_EQ(std::ranges::count(marked(8), UINT8_MAX), 12 * 30);
  EXPECT_EQ(marked(8).at(70 * kLane.width + 10 + 4 * 8), UINT8_MAX);
  EXPECT_THAT(marked(7), testing::IsEmpty());
  EXPECT_THAT(marked(20), testing::IsEmpty());
  shot[8].tracks.sightings[1].shown = false;
  EXPECT_THAT(marked(8), testing::IsEmpty());
}

TEST(ViewReader, EachTokenGetsTheFlowUnderItInNodesOfTheUsualGrid) {
  const Size grid{120, 60};
  Pair pair{.backward = {.flow = {Plane(grid), Plane(grid, -1)}}};
  pair.backward.flow[0].generate(grid, [&](int i) { return i % grid.width >= 50 ? 3.0F : 0.0F; });
  View view{.nodes = {20, 10, 60, 20}};
  view.picture.resize(3, {3 * kCell, kCell});
  ThreadPool pool(1);
  ViewReader reader;
  const auto near = testing::FloatNear(1e-4F);
  EXPECT_THAT(reader.readFlow(&pair, view, pool).values,
              testing::Pointwise(near, {0.0F, 3.0F, 6.0F, -2.0F, -2.0F, -2.0F}));
  EXPECT_EQ(reader.readFlow(nullptr, view, pool).values, std::vector(6, 0.0F));
}

TEST(Framing, NeighboursShareAViewAndASmallOrFarObjectGetsItsOwn) {
  const Target walker{.box = {20, 30, 20, 50}};
  const auto viewsWith = [&](Rect other) {
    return frameTargets(std::array{walker, Target{.box = other}}, 160, kLane);
  };
  EXPECT_EQ(frameTargets({&walker, 1}, 160, kLane).at(0).tokens, 160);
  EXPECT_EQ(viewsWith({42, 30, 20, 50}).size(), 1U);
  EXPECT_EQ(viewsWith({170, 30, 20, 50}).size(), 2U);
  const auto views = frameTargets(
      std::array{Target{.box = {20, 5, 120, 110}, .weight = 3}, Target{.box = {142, 60, 5, 12}}},
      160, kLane);
  ASSERT_EQ(views.size(), 2U);
  EXPECT_LT(views[1].nodesPerToken(), views[0].nodesPerToken() / 3);
}

TEST(Framing, AnyCrowdIsShownWholeInAFewViewsWithFewMoreTokens) {
  std::mt19937 random(1);
  const auto upTo = [&](int most) { return static_cast<int>(random() % most); };
  for (int round = 0; round < 50; ++round) {
    std::vector<Target> crowd(1 + upTo(40));
    for (Target& target : crowd) target.box = {upTo(170), upTo(90), 1 + upTo(30), 1 + upTo(30)};
    const auto views = frameTargets(crowd, 160, kLane);
    int tokens = 0;
    for (const Framing& view : views) tokens += view.tokens;
    EXPECT_LE(views.size(), 3U);
    EXPECT_THAT(tokens, testing::AllOf(testing::Ge(160), testing::Le(195)));
    for (const Target& target : crowd) {
      EXPECT_TRUE(std::ranges::any_of(views, [&](const Framing& view) {
        return unionOf(view.nodes, target.box) == view.nodes;
      }));
    }
  }
}

}  // namespace
}  // namespace govos::test
