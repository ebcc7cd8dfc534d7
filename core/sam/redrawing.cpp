#include "sam/redrawing.h"

#include "image/filters.h"
#include "image/sums.h"

namespace govos {

void drawOutline(const Plane& mask, int slot, const Sighting& sighting, FrameRecord& record) {
  std::vector<Sighting>& sightings = record.tracks.sightings;
  sightings.resize(std::max<std::size_t>(sightings.size(), slot + 1));
  Sighting& own = sightings[slot];
  if (own.serial != sighting.serial || own.area == 0) {
    own = sighting;
    own.area = 0;
    const float pace = -1 / (static_cast<float>(record.frames) * (sumOf(mask) + 1e-3F));
    const VectorPlanes& flow = record.backward.flow;
    own.velocity = record.joined ? Point{dot(mask, flow[0]), dot(mask, flow[1])} * pace : Point();
  }
  own.confirmed = sighting.confirmed;
  own.redrawn = true;
  Plane& outlined = record.outlined;
  if (outlined.size() != mask.size()) outlined.assign(mask.size(), 0);
  PlaneOf<std::uint8_t>& owners = record.tracks.owners;
  Plane wider;
  // What is left out leaves no rim.
  if (!sighting.confirmed) Filters().dilate(mask, wider);
  for (int i = 0; i < mask.area(); ++i) {
    const bool excluded = outlined[i] > 0.5F && !sightings[owners[i]].confirmed;
    if (sighting.confirmed ? mask[i] > greater(outlined[i], 0.5F) && !excluded : wider[i] > 0.5F)
      owners[i] = static_cast<std::uint8_t>(slot);
    outlined[i] = greater(outlined[i], sighting.confirmed ? mask[i] : wider[i]);
  }
}

Plane restOf(const FrameRecord& record, int slot) {
  const PlaneOf<std::uint8_t>& owners = record.tracks.owners;
  Plane rest(owners.size());
  if (record.outlined.area() > 0) Filters().blur(record.outlined, radiusOn(rest.size(), 2), rest);
  rest.generate(rest.size(), [&](int i) {
    return owners[i] == slot && rest[i] < 0.1F ? record.result.labels[i] : 0;
  });
  return rest;
}

void finishOutlines(FrameRecord& record) {
  const std::vector<Sighting>& sightings = record.tracks.sightings;
  if (std::ranges::none_of(sightings, &Sighting::redrawn)) return;
  Plane& labels = record.result.labels;
  const Size grid = labels.size();
  if (record.outlined.size() != grid) record.outlined.assign(grid, 0);
  Plane kept;
  kept.generate(grid, [&, &owners = record.tracks.owners](int i) {
    return owners[i] != 0 && !sightings[owners[i]].redrawn ? 1.0F : 0.0F;
  });
  // What is kept needs the fainter labels around it, which shape its edge.
  Plane near;
  Filters().dilate(kept, near);
  labels.generate(grid, [&](int i) {
    return greater(record.outlined[i],
                   labels[i] > 0.5F ? kept[i] * labels[i] : near[i] * labels[i]);
  });
  // SAM has drawn these edges, and not the priors.
  record.result.priors = {};
  record.outlined = {};
}

}  // namespace govos
