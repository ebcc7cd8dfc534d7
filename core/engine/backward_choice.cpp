#include "engine/backward_choice.h"

#include <utility>

#include "choice/colour_follower.h"

namespace govos {
namespace {

/// Where no chain arrives, the flow is taken to be the opposite of that which leaves the same
/// place.
void invert(const Link& backward, Link& forward) {
  const auto [width, height] = backward.open.size();
  forward.open.assign({width, height}, 0);
  forward.target.generate({width, height}, [](int i) { return i; });
  for (int part = 0; part < 2; ++part)
    forward.flow[part].generate({width, height}, [&](int i) { return -backward.flow[part][i]; });
  for (int i = 0; i < width * height; ++i) {
    if (backward.open[i] == 0) continue;
    const int earlier = backward.target[i];
    for (int part = 0; part < 2; ++part) forward.flow[part][earlier] = -backward.flow[part][i];
    forward.open[earlier] = 1;
    forward.target[earlier] = i;
  }
}

}  // namespace

void carryChoiceBack(std::span<FrameRecord* const> records) {
  if (records.empty() || !records.back()->pick) return;
  FrameRecord& picked = *records.back();
  Pick pick = *std::exchange(picked.pick, std::nullopt);
  picked.linked = true;
  ColourFollower follower;
  follower.see(picked.colour);
  Plane past;
  past.generate(pick.cover.size(), [&](int i) { return rising(picked.result.labels[i], 0.6F); });
  follower.learn(past);
  Link forward;
  Plane work;
  Filters filters;
  for (std::size_t k = records.size() - 1; k-- > 0;) {
    const FrameRecord& later = *records[k + 1];
    FrameRecord& record = *records[k];
    Plane& labels = record.result.labels;
    invert(later.backward, forward);
    follower.see(record.colour);
    if (!follower.carry(later.result.labels, &forward, labels, later.interval, past)) {
      follower.likeness(work);
      follower.search(work, past);
    }
    follower.vote(past, &forward, labels, later.interval);
    follower.count(labels, work);
    // No graph evens these labels out.
    filters.blur(work, 1, labels);
    record.chosen = true;
    record.pick.reset();
    record.result.priors = {};
    const PlaneOf<int> owners = pick.owners;
    pick.owners.generate(owners.size(), [&](int i) { return owners[forward.target[i]]; });
  }
  records.front()->pick = std::move(pick);
}

}  // namespace govos
