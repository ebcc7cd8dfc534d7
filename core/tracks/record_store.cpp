#include "tracks/record_store.h"

#include <limits>

namespace govos {
namespace {

enum Changes : bool { Constant, Changing };

/// Calls visit(plane, a sample as it is stored, Changes) for each plane that is kept.
template <typename Visit>
void forEachPlane(FrameRecord& record, const Visit& visit) {
  constexpr std::uint8_t kByte = 0;
  constexpr std::int16_t kWord = 0;
  for (Plane& plane : record.colour) visit(plane, kByte, Constant);
  for (Plane& plane : record.priors) visit(plane, kByte, Constant);
  for (Plane& plane : record.backward.flow) visit(plane, kWord, Constant);
  for (Plane& plane : record.arriving) visit(plane, kWord, Constant);
  visit(record.backward.open, kByte, Constant);
  visit(record.result.labels, kByte, Changing);
  visit(record.outlined, kByte, Changing);
  visit(record.tracks.owners, kByte, Changing);
  visit(record.tracks.coming, kByte, Changing);
}

std::size_t bytesOf(FrameRecord& record) {
  std::size_t bytes =
      record.picture.samples().size() + 2 * sizeof(float) * record.backward.open.area();
  forEachPlane(record, [&](auto& plane, auto /*sample*/, Changes /*changes*/) {
    bytes += sizeof(plane[0]) * plane.area();
  });
  return bytes;
}

float peakOf(const PlaneOf<std::uint8_t>& /*plane*/) {
  return UINT8_MAX;
}

float peakOf(const Plane& plane) {
  float peak = 1;
#pragma omp simd reduction(max : peak)
  for (int i = 0; i < plane.area(); ++i) peak = greater(peak, std::abs(plane[i]));
  return peak;
}

}  // namespace

void RecordStore::write(FrameRecord& record, Page& page) {
  const bool first = page.planes.empty();
  std::size_t index = 0;
  forEachPlane(record, [&]<typename Sample>(auto& plane, Sample, Changes changes) {
    using Limits = std::numeric_limits<Sample>;
    StoredPlane& stored = first ? page.planes.emplace_back() : page.planes[index++];
    if (first || changes == Changing) {
      stored.size = plane.size();
      stored.peak = peakOf(plane);
      PlaneOf<Sample> samples;
      samples.generate(plane.size(), [&, scale = Limits::max() / stored.peak](int i) {
        const float value = greater(scale * plane[i], Limits::min());
        return static_cast<Sample>(value + (value < 0 ? -0.5F : 0.5F));
      });
      spool_.write(std::as_bytes(std::span(samples.data(), samples.area())), stored.extent);
    }
    plane = {};
  });
  if (first) spool_.write(std::as_bytes(std::span(record.picture.samples())), page.picture);
  record.picture.samples() = std::vector<std::uint8_t>();
  record.backward = {};
  record.tracks.sightings.shrink_to_fit();
}

void RecordStore::read(FrameRecord& record, const Page& page) {
  auto stored = page.planes.begin();
  forEachPlane(
      record, [&]<typename Value, typename Sample>(PlaneOf<Value>& plane, Sample, Changes) {
        PlaneOf<Sample> samples(stored->size);
        spool_.read(stored->extent, samples.data());
        plane.generate(samples.size(), [&, peak = stored->peak](int i) {
          return static_cast<Value>(samples[i] * peak / std::numeric_limits<Sample>::max());
        });
        ++stored;
      });
  record.picture.samples().resize(page.picture.size);
  spool_.read(page.picture, record.picture.samples().data());
  record.backward.findTargets();
}

void RecordStore::admit(FrameRecord& record, Page& page) {
  constexpr std::size_t kLeastKept = 4;
  page.recent = recent_.insert(recent_.begin(), &record);
  bytes_ += page.bytes = bytesOf(record);
  while (bytes_ > budget_ && recent_.size() > kLeastKept) {
    Page& oldest = pages_.at(recent_.back());
    write(*recent_.back(), oldest);
    bytes_ -= oldest.bytes;
    oldest.recent.reset();
    recent_.pop_back();
  }
}

void RecordStore::add(FrameRecord& record) {
  admit(record, pages_[&record]);
}

FrameRecord& RecordStore::use(FrameRecord& record) {
  const auto found = pages_.find(&record);
  if (found == pages_.end()) return record;
  Page& page = found->second;
  if (page.recent) {
    recent_.splice(recent_.begin(), recent_, *page.recent);
  } else {
    read(record, page);
    admit(record, page);
  }
  return record;
}

bool RecordStore::remove(FrameRecord& record) {
  const auto node = pages_.extract(&record);
  if (!node) return false;
  if (const Page& page = node.mapped(); page.recent) {
    bytes_ -= page.bytes;
    recent_.erase(*page.recent);
  }
  if (pages_.empty()) spool_.clear();
  return true;
}

void RecordStore::clear() {
  pages_.clear();
  recent_.clear();
  bytes_ = 0;
  spool_.clear();
}

}  // namespace govos
