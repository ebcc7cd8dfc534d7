#include "media/zero_runs.h"

#include <algorithm>

namespace govos {

void ZeroRuns::scan(std::int64_t offset, std::span<const std::uint8_t> bytes) {
  constexpr std::int64_t kShortest = 256;
  constexpr std::size_t kMostRuns = 4096;  // A file full of silence has many, and none is taken.
  if (open_.last != offset) open_ = {offset, offset};
  for (const std::uint8_t byte : bytes) {
    if (byte != 0 && open_.last - open_.first >= kShortest && open_.first >= taken_ &&
        runs_.size() < kMostRuns) {
      const auto place = std::ranges::lower_bound(runs_, open_.last, {}, &Run::last);
      if (place == runs_.end() || place->last != open_.last) runs_.insert(place, open_);
    }
    ++open_.last;
    if (byte != 0) open_.first = open_.last;
  }
}

std::optional<ZeroRuns::Run> ZeroRuns::takeBefore(std::int64_t offset) {
  if (runs_.empty() || runs_.front().last > offset) return {};
  const Run run = runs_.front();
  runs_.pop_front();
  taken_ = run.last;
  return run;
}

}  // namespace govos
