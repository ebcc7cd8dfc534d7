#include "tracks/ownership.h"

#include <cstring>
#include <map>
#include <set>

#include "frame/levels.h"

namespace govos {
namespace {

/// Calls visit(node) for those that have an owner, in order. Most have none, eight in a row.
template <typename Visit>
void forEachOwned(const PlaneOf<std::uint8_t>& owners, const Visit& visit) {
  constexpr int kWord = sizeof(std::uint64_t);
  const int area = owners.area();
  for (int first = 0; first < area; first += kWord) {
    std::uint64_t word = 0;
    std::memcpy(&word, &owners[first], kWord);
    for (int i = first; word != 0 && i < std::min(first + kWord, area); ++i) {
      if (owners[i] != 0) visit(i);
    }
  }
}

}  // namespace

void carryOwnersBack(const FrameRecord& later, FrameRecord& record) {
  if (!later.linked || !later.tracked || !record.tracked) return;
  const std::vector<Sighting>& next = later.tracks.sightings;
  std::vector<Sighting>& sightings = record.tracks.sightings;
  sightings.resize(std::max(sightings.size(), next.size()));
  std::array<std::uint8_t, TrackList::kSlots + 1> heirs{};
  std::array<bool, TrackList::kSlots + 1> continued{};
  for (std::size_t slot = 0; slot < sightings.size(); ++slot) {
    Sighting& sighting = sightings[slot];
    heirs[slot] = static_cast<std::uint8_t>(slot);
    if (slot >= next.size()) continue;
    if (next[slot].serial == 0) {
      if (next[slot].heir != 0) heirs[slot] = static_cast<std::uint8_t>(next[slot].heir);
      continue;
    }
    if (sighting.serial == 0) sighting = next[slot];
    continued[slot] = sighting.serial == next[slot].serial;
  }
  PlaneOf<std::uint8_t>& owners = record.tracks.owners;
  forEachOwned(owners, [&](int i) { owners[i] = heirs[owners[i]]; });
  forEachOwned(later.tracks.owners, [&](int i) {
    const std::uint8_t slot = later.tracks.owners[i];
    if (continued[slot] && owners[later.backward.target[i]] == 0)
      owners[later.backward.target[i]] = slot;
  });
}

void learnFrom(const FrameRecord& later, FrameRecord& record) {
  if (!later.linked || !later.tracked || !record.tracked) return;
  carryOwnersBack(later, record);
  for (std::size_t slot = 1; slot < later.tracks.sightings.size(); ++slot) {
    const Sighting& next = later.tracks.sightings[slot];
    Sighting& sighting = record.tracks.sightings[slot];
    if (next.serial == 0 || sighting.serial != next.serial) continue;
    sighting.confirmed = next.confirmed && !next.fleeting;
    sighting.objectClass = next.objectClass;
    sighting.passesAs = next.passesAs;
  }
}

void Ownership::dropRegions(float threshold, Plane& labels) {
  // What is kept needs the fainter labels around it, which shape its edge.
  filters_.blur(kept_, 2, work_);
  labels.generate(labels.size(), [&](int i) {
    return work_[i] < 0.01F || (kept_[i] == 0 && labels[i] > threshold) ? 0 : labels[i];
  });
}

void Ownership::finishLabels(FrameRecord& record, const Measure& minArea, float threshold) {
  Plane& labels = record.result.labels;
  stretch(record.result, work_);
  std::swap(labels, work_);
  if (minArea.value <= 0) return;
  const Placement& placement = record.placement;
  const double least =
      minArea.within(0, placement.visible.size().area()) / placement.pixelsInANode();
  kept_.generate(labels.size(), [&](int i) { return labels[i] > threshold ? 1.0F : 0.0F; });
  sizes_.assign(regions_.find(kept_) + 1, 0);
  for (int i = 0; i < labels.area(); ++i) ++sizes_[regions_[i]];
  for (int i = 0; i < labels.area(); ++i) kept_[i] = sizes_[regions_[i]] >= least ? kept_[i] : 0;
  dropRegions(threshold, labels);
}

/// Returns how many labelled nodes are left without an owner.
int Ownership::spread(const Plane& labels, float threshold, PlaneOf<std::uint8_t>& owners) {
  const int width = labels.width();
  const int height = labels.height();
  const float* levels = labels.data();
  std::uint8_t* slots = owners.data();
  int open = 0;
#pragma omp simd reduction(+ : open)
  for (int i = 0; i < width * height; ++i) {
    const int labelled = levels[i] > threshold ? 1 : 0;
    open += slots[i] == 0 ? labelled : 0;
    slots[i] = static_cast<std::uint8_t>(slots[i] * labelled);
  }
  queue_.clear();
  queue_.reserve(labels.area());
  if (open > 0) forEachOwned(owners, [&](int i) { queue_.push_back(i); });
  for (std::size_t k = 0; k < queue_.size() && open > 0; ++k) {
    const int node = queue_[k];
    const auto reach = [&](int next) {
      if (owners[next] != 0 || labels[next] <= threshold) return;
      owners[next] = owners[node];
      queue_.push_back(next);
      --open;
    };
    if (node % width > 0) reach(node - 1);
    if (node % width < width - 1) reach(node + 1);
    if (node >= width) reach(node - width);
    if (node < width * (height - 1)) reach(node + width);
  }
  return open;
}

void Ownership::share(FrameRecord& record, float threshold) {
  Plane& labels = record.result.labels;
  PlaneOf<std::uint8_t>& owners = record.tracks.owners;
  if (kept_.size() != labels.size()) {
    // Takes the memory now that dropping a region will need, so that a steady stream allocates
    // none.
    kept_.assign(labels.size(), 0);
    filters_.blur(kept_, 2, work_);
  }
  // All labels of a choice are the user's, and with every slot taken some have no track.
  if (spread(labels, threshold, owners) > 0 && !record.chosen && !record.tracks.overflowed) {
    kept_.generate(labels.size(), [&](int i) { return owners[i] != 0 ? 1.0F : 0.0F; });
    dropRegions(threshold, labels);
  }
  std::vector<Sighting>& sightings = record.tracks.sightings;
  for (Sighting& sighting : sightings) sighting.area = sighting.level = 0;
  forEachOwned(owners, [&](int i) {
    ++sightings[owners[i]].area;
    sightings[owners[i]].level += labels[i];
  });
  for (Sighting& sighting : sightings) sighting.level /= greater(sighting.area, 1);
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

void rejectDoubtful(std::span<FrameRecord* const> records) {
  std::set<std::uint64_t> sure;
  for (const FrameRecord* record : records) {
    for (const Sighting& sighting : record->tracks.sightings) {
      if (sighting.sure) sure.insert(sighting.serial);
    }
  }
  for (FrameRecord* record : records) {
    for (Sighting& sighting : record->tracks.sightings)
      sighting.confirmed = sighting.confirmed && sure.contains(sighting.serial);
  }
}

}  // namespace govos
