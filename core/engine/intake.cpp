#include "engine/intake.h"

#include "image/sums.h"

namespace govos {

void Intake::readPicture(const Picture& picture, Size grid) {
  Snapshot& snapshot = at(admitted_).snapshot;
  reader_.read(picture, grid, luma_, snapshot.colour, pool_);
  snapshot.reserveLuma();
  pool_.runBands(luma_.height(),
                 [&](int first, int last) { snapshot.storeLuma(luma_, first, last); });
  snapshot.meanLuma = sumOf(snapshot.colour[0]) / static_cast<float>(grid.area());
}

bool Intake::readFlow(const Frame& frame) {
  Entry& entry = at(admitted_);
  pairReader_.read(frame.forward, frame.backward, entry.snapshot.grid(), entry.pair, pool_);
  return !isCut(entry.snapshot, at(admitted_ - 1).snapshot, entry.pair.backward);
}

Observation& Intake::admit(std::span<const Picture> priors, const Plane* ignored, const Pick* pick,
                           bool linked) {
  Entry& entry = at(admitted_);
  for (std::size_t k = 0; k < priors.size(); ++k) {
    entry.given[k] = nullptr;
    if (priors[k].region.empty()) continue;
    checkPicture(priors[k]);
    priorReaders_[k].readBrightness(priors[k], entry.snapshot.grid(), entry.priors[k], pool_);
    entry.given[k] = &entry.priors[k];
  }
  if (!linked) repeats_.reset();
  entry.observation = {.current = &entry.snapshot,
                       .previous = linked ? &at(admitted_ - 1).snapshot : nullptr,
                       .pair = linked ? &entry.pair : nullptr,
                       .priors = std::span(entry.given).first(priors.size())};
  if (ignored != nullptr) entry.observation.ignored = &(entry.ignored = *ignored);
  if (pick != nullptr) entry.observation.pick = &(entry.pick = *pick);
  ++admitted_;
  return entry.observation;
}

}  // namespace govos
