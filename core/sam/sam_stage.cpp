#include "sam/sam_stage.h"

#include <utility>

#include "image/filters.h"
#include "image/sums.h"
#include "sam/redrawing.h"

namespace govos {

void SamStage::prepare(const Picture& picture, const VectorPlanes* arriving, Effort effort,
                       FrameRecord& record) {
  constexpr Seconds kShortestPeriod = 0.03F;
  sincePicture_ += record.interval;
  record.picture.clear();
  if (arriving != nullptr && record.wholeShot) record.arriving = *arriving;
  record.hurried = !allowanceOf(effort).sam;
  if (record.linked && (record.hurried || !isDue(sincePicture_, record.interval, kShortestPeriod)))
    return;
  record.picture.store(picture, pool_);
  sincePicture_ = 0;
}

/// A track is started once it has gone without an outline for a moment, by when it is mostly whole.
void SamStage::startMovers(FrameRecord& record) {
  constexpr Seconds kPatience = 0.2F;
  std::vector<Sighting>& sightings = record.tracks.sightings;
  for (int slot = 1; slot < std::ssize(sightings); ++slot) {
    Sighting& sighting = sightings[slot];
    const bool seen = sighting.serial != 0 && sighting.confirmed && sighting.area > 0;
    const Plane rest = seen ? restOf(record, slot) : Plane();
    const bool open = seen && sumOf(rest) > sighting.area * sighting.level / 2;
    sighting.redrawn = sighting.redrawn || (seen && !open);
    open_[slot] = open ? open_[slot] + record.interval : 0;
    if (open_[slot] < kPatience || record.picture.empty()) continue;
    open_[slot] = 0;
    std::erase_if(objects_, [&](const auto& object) { return object.follower.slot() == slot; });
    if (std::ssize(objects_) >= kMostObjects) continue;
    Anchor anchor = anchorOn(SamView(*sam_, record, boxAbove(rest, 0.5F), pool_), rest);
    if (anchor.trust < kLeastTrust) continue;
    drawOutline(anchor.mask, slot, sighting, record);
    objects_.push_back({{*sam_, std::move(anchor), slot}, sighting});
  }
}

void SamStage::outlineForward(FrameRecord& record) {
  // A late stream keeps the head's outlines, and SAM looks for a chosen object again afterwards.
  const bool resumed = std::exchange(hurried_, record.hurried);
  if (record.hurried && record.prompts.empty()) return;
  const std::vector<Sighting>& sightings = record.tracks.sightings;
  std::erase_if(objects_, [&](const FollowedObject& object) {
    const int slot = object.follower.slot();
    return !chosen_ && (resumed || slot >= std::ssize(sightings) || !sightings[slot].confirmed ||
                        sightings[slot].serial != object.sighting.serial);
  });
  for (auto& [follower, sighting] : objects_) {
    follower.advance(record, record.joined && !resumed ? &record.backward.flow : nullptr, pool_);
    drawOutline(follower.mask(), follower.slot(), sighting, record);
  }
  for (FollowedObject& object : objectsOfPrompts(*sam_, record, pool_)) {
    drawOutline(object.follower.mask(), object.follower.slot(), object.sighting, record);
    objects_.push_back(std::move(object));
  }
  if (!chosen_) startMovers(record);
}

void SamStage::outline(Records records, const ProgressWatcher& watcher) {
  const auto replacesChoice = [](const FrameRecord& record) {
    return record.pick && !record.pick->adds;
  };
  const std::span notes = records.notes();
  for (std::size_t first = 0, end = 1; first < records.size(); first = end++) {
    while (end < records.size() && notes[end]->joined && !replacesChoice(*notes[end])) ++end;
    const Records shot = records.slice(first, end);
    const FrameRecord& start = *notes[first];
    if (replacesChoice(start) || (!start.chosen && start.wholeShot)) objects_.clear();
    chosen_ = start.chosen;
    if (start.wholeShot) {
      ShotOutliner outliner(*sam_, shot, watcher, pool_);
      chosen_ ? outliner.outlineChoice(objects_) : outliner.outlineMovers();
    } else {
      outlineForward(shot[0]);
    }
    for (std::size_t k = 0; k < shot.size(); ++k) finishOutlines(shot[k]);
  }
}

}  // namespace govos
