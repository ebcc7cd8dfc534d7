#include "tracks/tracking_stage.h"

#include <map>

#include "frame/levels.h"

namespace govos {

void TrackingStage::dropSpecks(double leastNodes, float threshold, Plane& labels) {
  const Size grid = labels.size();
  work_.generate(grid, [&](int i) { return labels[i] > threshold ? 1.0F : 0.0F; });
  sizes_.assign(regions_.find(work_) + 1, 0);
  for (int i = 0; i < grid.area(); ++i) ++sizes_[regions_[i]];
  for (int i = 0; i < grid.area(); ++i) work_[i] = sizes_[regions_[i]] >= leastNodes ? work_[i] : 0;
  // What is kept needs the fainter labels around it, which shape its edge.
  filters_.blur(work_, 2, work_);
  for (int i = 0; i < grid.area(); ++i) {
    if (work_[i] < 0.01F || (regions_[i] != 0 && sizes_[regions_[i]] < leastNodes)) labels[i] = 0;
  }
}

void TrackingStage::follow(FrameRecord& record, const Options& options, float threshold) {
  Plane& labels = record.result.labels;
  stretch(record.result, work_);
  std::swap(labels, work_);
  if (options.minArea.value > 0) {
    const Placement& placement = record.placement;
    dropSpecks(
        options.minArea.within(0, placement.visible.size().area()) / placement.pixelsInANode(),
        threshold, labels);
  }
  chosen_ = record.chosen;
  if (record.pick) tracks_.restart(chosen_ ? &record.pick->owners : nullptr);
  tracks_.follow({labels, threshold, record.colour, record.linked ? &record.backward : nullptr,
                  record.frames, record.interval});

  const std::span<Track> tracks = tracks_.tracks();
  seen_.clear();
  seen_.reserve(TrackList::kSlots);
  for (int slot = 1; slot < std::ssize(tracks); ++slot) {
    const std::span<const Member> members = tracks_.membersOf(slot);
    if (members.empty()) continue;
    Track& track = *seen_.emplace_back(&tracks[slot]);
    track.measured = measure(members, tracks_.owners(), record.evidence, record.interval);
    track.classes.add(track.measured);
  }
  // The user has confirmed a choice, and the paper's method confirms nothing.
  const bool judged = !chosen_ && !record.result.relative;
  if (judged) confirmer_.judge(seen_, options.sensitivity);

  FrameTracks& result = record.tracks;
  result.overflowed = tracks_.overflowed();
  result.owners.generate(labels.size(),
                         [&](int i) { return static_cast<std::uint8_t>(tracks_.owners()[i]); });
  result.sightings.clear();
  result.sightings.reserve(TrackList::kSlots + 1);
  for (const Track& track : tracks) {
    result.sightings.push_back({.serial = track.serial,
                                .area = track.area,
                                .level = track.level,
                                .prominence = track.prominence,
                                .velocity = track.whole.velocity,
                                .confirmed = track.belief.confirmed || !judged,
                                .objectClass = track.classes.leader(),
                                .passesAs = track.classes.passesAs()});
  }
}

void judgeByLife(std::span<FrameRecord* const> records) {
  constexpr float kEnoughShare = 0.3F;  // Of its life, for which a mover is confirmed.
  constexpr Seconds kEpisode = 1;       // Longer than this is no mistake, however long its life.
  struct Life {
    Seconds seen = 0;
    Seconds confirmed = 0;
    std::array<Seconds, kObjectClasses> led{};
    std::array<Seconds, kObjectClasses> passed{};
  };
  std::map<std::uint64_t, Life> lives;
  for (const FrameRecord* record : records) {
    for (const Sighting& sighting : record->tracks.sightings) {
      if (sighting.serial == 0 || sighting.area == 0) continue;
      Life& life = lives[sighting.serial];
      life.seen += record->interval;
      life.confirmed += sighting.confirmed ? record->interval : 0;
      // Each frame's class has heard all earlier votes, so the later ones know more.
      life.led[static_cast<int>(sighting.objectClass)] += record->interval * life.seen;
      for (int k = 0; k < kObjectClasses; ++k)
        life.passed[k] += sighting.passesAs[k] ? record->interval * life.seen : 0;
    }
  }
  for (FrameRecord* record : records) {
    for (Sighting& sighting : record->tracks.sightings) {
      const auto found = lives.find(sighting.serial);
      if (found == lives.end()) continue;
      const Life& life = found->second;
      sighting.confirmed = life.confirmed >= kEnoughShare * life.seen ||
                           (sighting.confirmed && life.confirmed > kEpisode);
      const auto* most = std::max_element(life.led.begin(), life.led.end());
      sighting.objectClass = static_cast<ObjectClass>(most - life.led.begin());
      for (int k = 0; k < kObjectClasses; ++k) sighting.passesAs[k] = life.passed[k] > *most / 2;
    }
  }
}

}  // namespace govos
