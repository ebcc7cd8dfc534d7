#include "tracks/listing.h"

namespace govos {

/// Labels go round, so that one is not used again at once. There are as many as slots.
int Listing::freeLabel(const FrameTracks& frame) {
  do {
    lastLabel_ = lastLabel_ % TrackList::kSlots + 1;
  } while (std::ranges::count(frame.sightings, lastLabel_, &Sighting::label) > 0);
  return lastLabel_;
}

void Listing::show(const Options& options, bool chosen, FrameTracks& frame) {
  constexpr float kIncumbency = 1.3F;
  std::vector<Sighting>& sightings = frame.sightings;
  order_.clear();
  order_.reserve(TrackList::kSlots);
  for (std::size_t slot = 1; slot < sightings.size(); ++slot) {
    Sighting& sighting = sightings[slot];
    const Sighting before = before_[slot].serial == sighting.serial ? before_[slot] : Sighting();
    std::tie(sighting.id, sighting.label) = std::tie(before.id, before.label);
    const bool wanted = chosen || (sighting.passesAs & options.classes).any();
    sighting.shown = before.shown && sighting.confirmed && wanted;
    if (sighting.serial != 0 && sighting.confirmed && (sighting.area > 0 || sighting.id != 0))
      order_.push_back(&sighting);
  }
  std::ranges::sort(order_, {}, &Sighting::serial);
  for (Sighting* sighting : order_) {
    if (sighting->id != 0) continue;
    sighting->id = ++lastId_;
    sighting->label = chosen ? static_cast<int>(sighting - sightings.data()) : freeLabel(frame);
  }
  std::erase_if(order_, [&](const Sighting* sighting) {
    return !chosen && (sighting->passesAs & options.classes).none();
  });
  std::ranges::sort(order_, std::greater(), [](const Sighting* sighting) {
    return std::tuple(sighting->area > 0,
                      sighting->prominence * (sighting->shown ? kIncumbency : 1), sighting->serial);
  });
  for (int k = 0; k < std::ssize(order_); ++k)
    order_[k]->shown = options.maxObjects == 0 || k < options.maxObjects;
  std::ranges::copy(sightings, before_.begin());
  // This comes last, so that an id means the same objects as it did without it.
  for (Sighting* sighting : order_)
    sighting->shown = sighting->shown && options.wants(sighting->id);
}

void Listing::reportChanges(const FrameTracks& frame, Seconds interval, Report::State& report) {
  std::array<const Sighting*, TrackList::kSlots + 1> byLabel{};
  for (const Sighting& sighting : frame.sightings) byLabel[sighting.label] = &sighting;
  for (Present& present : present_) present.missed += interval;
  for (const Instance& instance : report.instances) present_[instance.label].missed = 0;
  for (Present& present : present_) {
    if (present.last.id == 0) continue;
    const Sighting* now = byLabel[present.last.label];
    if (now != nullptr && now->id == present.last.id &&
        !TrackList::givesUpAfter(present.missed, interval))
      continue;
    report.left.push_back(present.last);
    report.classes.emplace_back(present.last.id, present.objectClass);
    present = {};
  }
  for (const Instance& instance : report.instances) {
    if (present_[instance.label].last.id == 0) report.entered.push_back(instance);
    present_[instance.label] = {instance, byLabel[instance.label]->objectClass};
    report.classes.emplace_back(instance.id, byLabel[instance.label]->objectClass);
  }
}

}  // namespace govos
