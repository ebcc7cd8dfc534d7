#include "tracks/pending.h"

namespace govos {

void ComingOwners::carryBack(const FrameRecord& later, FrameRecord& record) {
  constexpr Seconds kLead = 0.5F;  // By then, the networks have seen a new object in a close-up.
  if (!later.linked) return;
  const FrameTracks& from = later.tracks;
  FrameTracks& to = record.tracks;
  const Size grid = to.owners.size();
  const bool carried = from.coming.size() == grid;
  to.coming.assign(grid, 0);
  next_.assign(grid, 0);
  for (int i = 0; i < grid.area(); ++i) {
    const std::uint8_t slot = from.owners[i] != 0 || !carried ? from.owners[i] : from.coming[i];
    if (slot == 0 || later.backward.open[i] == 0 || slot >= to.sightings.size() ||
        to.sightings[slot].serial != from.sightings[slot].serial)
      continue;
    const Seconds left = (from.owners[i] != 0 ? kLead : left_[i]) - later.interval;
    const int node = later.backward.target[i];
    if (left <= next_[node] || to.owners[node] != 0) continue;
    next_[node] = left;
    to.coming[node] = slot;
  }
  std::swap(left_, next_);
}

void markPending(const FrameTracks& frame, bool chosen, PlaneOf<std::uint8_t>& mask) {
  // Of a choice, they are what the user has left out.
  const auto unconfirmed = [chosen](const Sighting& sighting) {
    return !chosen && sighting.area > 0 && !sighting.confirmed;
  };
  const bool coming = frame.coming.size() == frame.owners.size();
  mask.resize(frame.owners.size());  // So that a steady stream allocates nothing.
  if (!coming && std::ranges::none_of(frame.sightings, unconfirmed)) return mask.resize({});
  bool any = false;
  for (int i = 0; i < mask.area(); ++i) {
    const bool pending = unconfirmed(frame.sightings[frame.owners[i]]) ||
                         (coming && frame.sightings[frame.coming[i]].shown);
    mask[i] = pending ? UINT8_MAX : 0;
    any = any || pending;
  }
  if (!any) mask.resize({});
}

}  // namespace govos
