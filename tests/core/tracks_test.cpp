// The parts that judge tracks, on made-up measurements.
#include <gmock/gmock.h>

#include <random>

#include "motion/epipolar.h"
#include "tracks/listing.h"
#include "tracks/tracking_stage.h"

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

/// The shares are of other, person, animal, vehicle and scenery.
Measurements lookingLike(std::array<float, kLooks> shares, float tokens = 20) {
  Measurements seen{.interval = 0.04F, .tokens = tokens};
  std::ranges::copy(shares, &seen.shares[NodeEvidence::Looks]);
  return seen;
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
    listing.show({.classes = parseClasses("")}, false, frame);
    std::string ids;
    for (const Sighting& sighting : std::span(frame.sightings).subspan(1))
      ids += sighting.shown ? std::to_string(sighting.id) : ".";
    return ids;
  };
  EXPECT_EQ(idsWith({true, false, true}), "2.1");
  EXPECT_EQ(idsWith({false, true, true}), ".31");
  EXPECT_EQ(idsWith({true, true, true}), "231");
}

}  // namespace
}  // namespace govos::test
