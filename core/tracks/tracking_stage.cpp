#include "tracks/tracking_stage.h"

namespace govos {
namespace {

constexpr Seconds kVisitMemory = 2;
constexpr Seconds kUnrestMemory = 0.2F;

}  // namespace

void TrackingStage::associate(const Plane& labels, const Plane* chosen, float threshold,
                              const AppearanceStage* appearance, const FrameRecord& record) {
  chosen_ = record.chosen;
  if (record.pick) tracks_.restart(*record.pick);
  tracks_.follow({labels, threshold, record.colour, record.linked ? &record.backward : nullptr,
                  record.frames, record.interval,
                  appearance != nullptr ? &appearance->chains() : nullptr,
                  appearance != nullptr ? appearance->newKeyFrame() : nullptr, chosen});
  seen_.clear();
  seen_.reserve(TrackList::kSlots);
  for (Track& track : tracks_.tracks().subspan(1)) {
    if (track.chosen == chosen_ && !membersOf(&track).empty()) seen_.push_back(&track);
  }
}

std::span<const Member> TrackingStage::membersOf(const Track* track) {
  return tracks_.membersOf(static_cast<int>(track - tracks_.tracks().data()));
}

void TrackingStage::note(bool judged, FrameRecord& record) const {
  constexpr Seconds kGlimpse = 0.1F;
  FrameTracks& result = record.tracks;
  record.tracked = true;
  result.overflowed = tracks_.overflowed();
  const std::span<const Track> tracks = tracks_.tracks();
  result.owners.generate(tracks_.owners().size(), [&](int i) {
    const int slot = tracks_.owners()[i];
    return static_cast<std::uint8_t>(tracks[slot].chosen == chosen_ ? slot : 0);
  });
  result.sightings.clear();
  result.sightings.reserve(TrackList::kSlots + 1);
  for (const Track& track : tracks) {
    result.sightings.push_back(
        {.serial = track.chosen == chosen_ ? track.serial : 0,
         .prominence = track.prominence,
         .velocity = track.whole.velocity,
         .confirmed =
             judged ? track.belief.confirmed : !tracks_.isExcluded(result.sightings.size()),
         .sure = !judged || track.belief.sure,
         .fleeting = judged && track.views == 1 && track.hidden > 0 && track.age < kGlimpse,
         .heir = track.heir,
         .objectClass = track.classes.leader(),
         .passesAs = track.classes.passesAs()});
  }
}

void TrackingStage::follow(const Observation& frame, const StageResults& stages, float sensitivity,
                           FrameRecord& record) {
  // The labels before keep what a seed has nearly lost. A seed is enough for a new track, unless
  // slots are scarce.
  const float past = frame.pair == nullptr ? 0 : tracks_.overflowed() ? 1 : 0.4F;
  proposed_.generate(frame.grid(),
                     [&](int i) { return mix(stages.seed[i], stages.expected[i], past); });
  if (record.chosen) {
    // The other movers have tracks too, so that they are known when they come near.
    all_.generate(frame.grid(), [&](int i) { return greater(proposed_[i], stages.moved[i]); });
    associate(all_, &proposed_, 0.5F, stages.appearance, record);
  } else {
    associate(proposed_, nullptr, 0.5F, stages.appearance, record);
  }
  const TrackMeter::Frame seen{frame, stages, tracks_.owners()};
  if (!seen_.empty()) meter_.begin(seen);
  for (Track* track : seen_) {
    track->measured = meter_.measure(seen, membersOf(track));
    track->classes.add(track->measured);
    track->differing =
        mix(track->differing, track->measured.differs,
            greater(rateOver(frame.interval, kVisitMemory), frame.interval / track->age));
    const float renewed =
        1 - track->measured.chained + track->measured.speed / std::sqrt(track->measured.area);
    track->unrest =
        mix(track->unrest, renewed / frame.interval, rateOver(frame.interval, kUnrestMemory));
    track->travelled = track->travelled ||
                       (track->whole.centre - track->origin).length() > 2 * track->whole.radius();
  }
  for (Track* track : seen_) {
    float& escorted = track->measured.escorted;
    for (const Track* other : seen_) {
      if (other != track) escorted = greater(escorted, escortOf(track->measured, other->measured));
    }
  }
  // The user has confirmed a choice.
  if (!chosen_) confirmer_.judge(seen_, sensitivity);
  note(!chosen_, record);
}

void TrackingStage::followFinal(float threshold, FrameRecord& record) {
  associate(record.result.labels, nullptr, threshold, nullptr, record);
  for (Track* track : seen_) {
    track->measured = {.interval = record.interval};
    measureLooks(membersOf(track), record.looks, track->measured);
    track->classes.add(track->measured);
  }
  note(false, record);
}

const Plane& TrackingStage::mistakes(const Background& background) {
  const std::span<const Track> tracks = tracks_.tracks();
  const PlaneOf<int>& owners = tracks_.owners();
  if (chosen_) {
    all_.generate(owners.size(),
                  [&](int i) { return TrackList::isNeighbour(tracks[owners[i]]) ? 1.0F : 0.0F; });
    return all_;
  }
  // One who has come into the scene may have its colour in places, but not far from what differs.
  constexpr float kTrace = 0.05F;  // Of the nodes around, that differ.
  constexpr float kNear = 0.35F;
  filters_.blur(background.differs, radiusOn(owners.size(), 2), all_);
  all_.generate(owners.size(), [&](int i) {
    return tracks[owners[i]].isVisitor()
               ? background.known[i] * ramp(all_[i], kNear, kTrace) * (1 - background.differs[i])
               : 0;
  });
  return all_;
}

std::vector<Target> TrackingStage::targets() {
  constexpr float kOutlined = 0.2F;
  constexpr float kLeastBelief = 0.1F;
  constexpr Seconds kSettled = 1;
  constexpr float kSure = 0.9F;
  std::vector<Target> targets;
  for (const Track* track : seen_) {
    // What the head has seen well and dropped draws no close-up away from what it has found.
    if (!chosen_ && track->measured.outlined < kOutlined && track->measured.tokens > 0.25F)
      continue;
    const bool settled = track->age > kSettled && track->measured.outlined > kSure;
    targets.push_back(
        {boxOf(membersOf(track)),
         {track->whole.velocity.x, track->whole.velocity.y},
         std::sqrt(track->whole.radius()) * greater(logistic(track->belief.odds), kLeastBelief),
         settled ? track->unrest : INFINITY});
  }
  return targets;
}

}  // namespace govos
