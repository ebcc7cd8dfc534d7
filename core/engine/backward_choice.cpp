#include "engine/backward_choice.h"

#include <utility>

#include "choice/colour_follower.h"
#include "image/sums.h"
#include "tracks/track_list.h"

namespace govos {
namespace {

/// Where no chain arrives, the flow is taken to be the opposite of that which leaves the same
/// place.
void invert(const Link& backward, Link& forward) {
  const auto [width, height] = backward.open.size();
  forward.open.assign({width, height}, 0);
  forward.target.generate({width, height}, [](int i) { return i; });
  for (int part = 0; part < 2; ++part)
    forward.flow[part].generate({width, height}, [&](int i) { return -backward.flow[part][i]; });
  for (int i = 0; i < width * height; ++i) {
    if (backward.open[i] == 0) continue;
    const int earlier = backward.target[i];
    for (int part = 0; part < 2; ++part) forward.flow[part][earlier] = -backward.flow[part][i];
    forward.open[earlier] = 1;
    forward.target[earlier] = i;
  }
}

/// Clears the tracks of the movers that the chosen object's chains mostly miss. They are its
/// neighbours.
void leaveOutOthers(const FrameTracks& movers, const Plane& past, Plane& labels) {
  constexpr float kLeastShare = 0.3F;
  std::array<float, TrackList::kSlots + 1> surplus{};
  const float chosen = sumOf(past);
  std::array<float, TrackList::kSlots + 1> areas{};
  for (int i = 0; i < past.area(); ++i) {
    surplus[movers.owners[i]] += past[i];
    ++areas[movers.owners[i]];
  }
  for (std::size_t slot = 1; slot < areas.size(); ++slot)
    surplus[slot] -= kLeastShare * lesser(areas[slot], chosen);
  labels.generate(past.size(),
                  [&](int i) { return surplus[movers.owners[i]] < 0 ? 0 : labels[i]; });
}

/// The chosen tracks are those of the `later` frame, as `list` has followed them back to this one.
void noteTracks(const TrackList& list, const FrameRecord& later, FrameTracks& tracks) {
  tracks.owners.generate(list.owners().size(),
                         [&](int i) { return static_cast<std::uint8_t>(list.owners()[i]); });
  tracks.sightings = later.tracks.sightings;
  for (std::size_t slot = 1; slot < std::min(tracks.sightings.size(), list.tracks().size()); ++slot)
    tracks.sightings[slot].velocity = list.tracks()[slot].whole.velocity * -1;
}

}  // namespace

void carryChoiceBack(std::span<FrameRecord* const> records) {
  if (records.empty() || !records.back()->pick) return;
  FrameRecord& picked = *records.back();
  Pick pick = *std::exchange(picked.pick, std::nullopt);
  PlaneOf<int> owners;
  owners.generate(pick.cover.size(), [&](int i) { return picked.tracks.owners[i]; });
  TrackList tracks;
  tracks.restart(&owners);
  tracks.follow({picked.result.labels, 0.5F, picked.colour, nullptr, 1, picked.interval});
  ColourFollower follower;
  follower.see(picked.colour);
  Plane past;
  past.generate(pick.cover.size(), [&](int i) { return rising(picked.result.labels[i], 0.6F); });
  follower.learn(past);
  Link forward;
  Plane work;
  Filters filters;
  for (std::size_t k = records.size() - 1; k-- > 0;) {
    const FrameRecord& later = *records[k + 1];
    FrameRecord& record = *records[k];
    Plane& labels = record.result.labels;
    invert(later.backward, forward);
    follower.see(record.colour);
    if (!follower.carry(later.result.labels, &forward, labels, later.interval, past)) {
      follower.likeness(work);
      follower.search(work, past);
    }
    follower.vote(past, &forward, labels, later.interval);
    follower.count(labels, work);
    leaveOutOthers(record.tracks, past, work);
    // No graph evens these labels out.
    filters.blur(work, 1, labels);
    record.chosen = true;
    record.pick.reset();
    record.result.priors = {};
    tracks.follow({labels, 0.5F, record.colour, &forward, later.frames, later.interval});
    noteTracks(tracks, later, record.tracks);
  }
  records.front()->pick = std::move(pick);
}

}  // namespace govos
