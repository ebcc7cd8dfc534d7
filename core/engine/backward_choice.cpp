#include "engine/backward_choice.h"

#include <utility>

#include "choice/colour_follower.h"
#include "image/sums.h"
#include "tracks/track_list.h"

namespace govos {
namespace {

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

/// Follows something from a frame back through the earlier ones, by its chains and its colours.
class BackwardFollower {
 public:
  BackwardFollower(const FrameRecord& record, Plane labels) : labels_(std::move(labels)) {
    follower_.see(record.colour);
    past_.generate(labels_.size(), [&](int i) { return rising(labels_[i], 0.6F); });
    follower_.learn(past_);
  }

  /// `moving` is the seed of what moves in `record`, which comes before `later`.
  const Plane& advance(const FrameRecord& later, const FrameRecord& record, const Plane& moving) {
    forward_.invert(later.backward);
    follower_.see(record.colour);
    if (!follower_.carry(labels_, &forward_, moving, later.interval, past_)) {
      follower_.likeness(work_);
      follower_.search(work_, past_);
    }
    follower_.vote(past_, &forward_, moving, later.interval);
    follower_.count(moving, work_);
    if (!record.chosen) leaveOutOthers(record.tracks, past_, work_);
    // No graph evens these labels out.
    filters_.blur(work_, 1, labels_);
    return labels_;
  }

  [[nodiscard]] const Link& forward() const { return forward_; }

 private:
  ColourFollower follower_;
  Plane labels_;
  Plane past_;
  Link forward_;
  Plane work_;
  Filters filters_;
};

/// The last frame makes a choice, and the others have none.
void replaceMovers(Records records) {
  FrameRecord& picked = records[records.size() - 1];
  Pick pick = *std::exchange(picked.pick, std::nullopt);
  PlaneOf<int> owners;
  owners.generate(pick.cover.size(), [&](int i) { return picked.tracks.owners[i]; });
  TrackList tracks;
  tracks.restart(&owners);
  tracks.follow({picked.result.labels, 0.5F, picked.colour, nullptr, 1, picked.interval});
  BackwardFollower follower(picked, picked.result.labels);
  for (std::size_t k = records.size() - 1; k-- > 0;) {
    const FrameRecord& later = records[k + 1];
    FrameRecord& record = records[k];
    Plane& labels = record.result.labels;
    labels = follower.advance(later, record, labels);
    record.chosen = true;
    record.pick.reset();
    record.result.priors = {};
    tracks.follow({labels, 0.5F, record.colour, &follower.forward(), later.frames, later.interval});
    noteTracks(tracks, later, record.tracks);
  }
  records.notes().front()->pick = std::move(pick);
}

/// The last frame adds this part to the choice of the others.
void addPart(const Pick::Part& part, Records records) {
  const std::vector<Sighting>& picked = records.notes().back()->tracks.sightings;
  if (part.slot >= std::ssize(picked)) return;
  const Sighting sighting = picked[part.slot];
  BackwardFollower follower(records[records.size() - 1], part.found);
  // The earlier labels are of the other objects, and say nothing of its motion.
  const Plane still(part.found.size());
  for (std::size_t k = records.size() - 1; k-- > 0;) {
    FrameRecord& record = records[k];
    const Plane& found = follower.advance(records[k + 1], record, still);
    std::vector<Sighting>& sightings = record.tracks.sightings;
    sightings.resize(std::max<std::size_t>(sightings.size(), part.slot + 1));
    if (sightings[part.slot].serial != sighting.serial) sightings[part.slot] = sighting;
    Plane& labels = record.result.labels;
    for (int i = 0; i < labels.area(); ++i) {
      if (found[i] > 0.5F) record.tracks.owners[i] = static_cast<std::uint8_t>(part.slot);
      labels[i] = greater(labels[i], found[i]);
    }
  }
}

}  // namespace

void carryChoiceBack(Records records) {
  for (std::size_t k = 1; k < records.size(); ++k) {
    const FrameRecord& record = *records.notes()[k];
    if (!record.pick) continue;
    if (!record.pick->adds) {
      replaceMovers(records.slice(0, k + 1));
      continue;
    }
    for (const Pick::Part& part : record.prompts) addPart(part, records.slice(0, k + 1));
  }
}

}  // namespace govos
