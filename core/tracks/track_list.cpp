#include "tracks/track_list.h"

namespace govos {
namespace {

constexpr Seconds kProminenceMemory = 0.35F;
constexpr float kLeastOverlap = 0.1F;  // Of the smaller of a region and a track that is in it.

using Counts = std::array<float, TrackList::kSlots + 1>;

void assign(std::span<Member> members, int owner) {
  for (Member& member : members) member.owner = owner;
}

bool holdsChoice(std::span<const Member> members) {
  return std::ranges::any_of(members, &Member::chosen);
}

}  // namespace

void TrackList::restart(const PlaneOf<int>* owners) {
  for (Track& track : tracks_) track = {};
  choosing_ = given_ = owners != nullptr;
  if (given_) owners_ = *owners;
  excluded_.reset();
}

void TrackList::restart(const Pick& pick) {
  if (pick.adds) {
    for (Track& track : tracks_) track = track.chosen ? track : Track();
    given_ = true;
    owners_ = pick.owners;
  } else {
    restart(pick.kind != Selection::Movers ? &pick.owners : nullptr);
  }
  for (const Pick::Part& part : pick.parts) excluded_[part.slot] = part.role == Prompt::Not;
}

/// A counting sort of the members, after which groupOf() works.
template <typename Key>
void TrackList::group(int keys, const Key& keyOf) {
  starts_.assign(keys + 2, 0);
  for (const Member& member : members_) ++starts_[keyOf(member) + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.resize(members_.size());
  for (const Member& member : members_) sorted_[starts_[keyOf(member) + 1]++] = member;
  std::swap(members_, sorted_);
}

void TrackList::groupByOwner() {
  group(static_cast<int>(tracks_.size()), [](const Member& member) { return member.owner; });
}

void TrackList::predict(const Step& step) {
  const Size grid = step.labels.size();
  const int before = owners_.height();
  circumstances_ = {grid, step.interval, step.backward != nullptr && owners_.size() == grid};
  for (Track& track : tracks_) {
    if (before > 0 && before != grid.height)
      track.rescale(static_cast<float>(grid.height) / static_cast<float>(before));
    track.whole.centre =
        track.whole.centre + track.whole.velocity * static_cast<float>(step.frames);
    track.area = 0;
    track.crowded = false;
    track.heir = 0;
    if (choosing_ && !circumstances_.moving) track.alone = 0;
  }
  if (owners_.size() != grid) owners_.assign(grid, 0);
}

/// Groups the labelled nodes by their regions, and returns how many of those there are.
int TrackList::collect(const Step& step) {
  const Size grid = step.labels.size();
  members_.reserve(grid.area());
  sorted_.reserve(grid.area());
  starts_.reserve(grid.area());
  pieces_.reserve(grid.area());
  rivals_.reserve(kSlots);
  inside_.generate(grid, [&](int i) { return step.labels[i] > step.threshold ? 1.0F : 0.0F; });
  const int count = regions_.find(inside_);
  members_.clear();
  const float pace = -1 / static_cast<float>(step.frames);
  regions_.forEachRun([&](int, int first, int last) {
    const int y = first / grid.width;
    for (int i = first; i < last; ++i) {
      const Point place{static_cast<float>(i - y * grid.width), static_cast<float>(y)};
      Member& member = members_.emplace_back(
          Member{i, Histogram::binOf(step.colour, i), place, {}, 0, 0, choosing_});
      if (step.chosen != nullptr) member.chosen = (*step.chosen)[i] > step.threshold;
      if (const Link* link = step.backward) {
        member.velocity = Point{link->flow[0][i], link->flow[1][i]} * pace;
        member.former = link->open[i] > 0 ? owners_[link->target[i]] : 0;
      }
    }
  });
  group(count, [&](const Member& member) { return regions_[member.node] - 1; });
  return count;
}

void TrackList::adoptGiven() {
  for (Member& member : members_) {
    member.owner = member.chosen ? owners_[member.node] : 0;
    if (member.owner == 0) continue;
    tracks_.resize(std::max<std::size_t>(tracks_.size(), member.owner + 1));
    if (tracks_[member.owner].serial == 0)
      tracks_[member.owner] = {.serial = ++lastSerial_, .chosen = true};
    // What it was like says little of what it is now.
    tracks_[member.owner].views = 0;
    given_ = false;
  }
}

/// The objects whose chains lead into the region, or that are expected in it.
void TrackList::findRivals(Members region) {
  constexpr std::size_t kSamples = 100;
  constexpr float kLeftBehind = 3;  // See Shape::reachTo().
  const std::size_t stride = region.size() / kSamples + 1;
  Counts carried{};
  for (const Member& member : region) ++carried[member.former];
  rivals_.clear();
  const bool chosen = holdsChoice(region);
  for (int slot = 1; slot < std::ssize(tracks_); ++slot) {
    const Track& track = tracks_[slot];
    if (track.serial == 0 || track.views == 0 || (track.chosen != chosen && !isNeighbour(track)))
      continue;
    // Chains lead on to the bit of ground on which an object was last seen.
    if (static_cast<float>(region.size()) < kFragment * track.whole.area && !track.chosen &&
        track.whole.reachTo(region[region.size() / 2].place) > kLeftBehind)
      continue;
    const float enough =
        kLeastOverlap * lesser(static_cast<float>(region.size()), track.whole.area);
    // A neighbour that is in view elsewhere has no claim on the choice.
    if (chosen && !track.chosen && track.hidden == 0 && carried[slot] < enough) continue;
    float expected = 0;
    for (std::size_t k = 0; k < region.size() && carried[slot] < enough; k += stride) {
      const bool fits =
          track.whole.colours[region[k].colour] > 0 && track.whole.reachTo(region[k].place) < 1;
      expected += fits ? static_cast<float>(stride) : 0;
    }
    if (greater(carried[slot], expected / 2) >= enough) rivals_.push_back(slot);
  }
}

/// A track that joins a larger one may prove to have been part of it.
void TrackList::mergeRivals(Members region, const Step& step) {
  for (const int slot : rivals_) tokens_[slot] = TokenSample(step.keys, region, slot);
  std::array<std::optional<float>, kSlots + 1> same;  // Of the part and each larger rival.
  for (const int slot : rivals_) {
    Track& part = tracks_[slot];
    std::optional<float> most;
    for (const int other : rivals_) {
      if (tracks_[other].whole.area <= part.whole.area) continue;
      same[other] = tokens_[other].sameAs(tokens_[slot]);
      most = std::max(most, same[other]);
    }
    if (most && !choosing_)
      part.alone = greater(part.alone + timeToldApart(*most, step.interval), 0);
    for (const int other : rivals_) {
      const Track& track = tracks_[other];
      // One that has a share of another region stays.
      if (track.serial == 0 || track.whole.area <= part.whole.area || part.area > 0 ||
          !isPartOf(part, track, same[other]))
        continue;
      part.serial = 0;
      part.heir = other;
    }
  }
  std::erase_if(rivals_, [&](int slot) { return tracks_[slot].serial == 0; });
}

/// Makes a piece of the region for each track that is expected in it, and names that as its owner.
void TrackList::cutIntoPieces(Members region, const Step& step) {
  findRivals(region);
  if (rivals_.size() > 1 && !holdsChoice(region)) mergeRivals(region, step);
  if (rivals_.size() > 1) {
    for (const int slot : rivals_) tracks_[slot].crowded = true;
    divider_.divide(region, rivals_, tracks_, circumstances_.moving, step.keys);
    // The few nodes that a hidden object wins are noise.
    Counts won{};
    for (const Member& member : region) ++won[member.owner];
    const float most = *std::max_element(won.begin(), won.end());
    if (std::erase_if(rivals_, [&](int slot) {
          return won[slot] < lesser(most, kLeastOverlap * tracks_[slot].whole.area);
        }) > 0) {
      divider_.divide(region, rivals_, tracks_, circumstances_.moving, step.keys);
    }
  } else {
    assign(region, rivals_.empty() ? 0 : rivals_[0]);
  }
  while (!region.empty()) {
    const int owner = region[0].owner;
    const auto rest = std::partition(region.begin(), region.end(), [owner](const Member& member) {
      return member.owner == owner;
    });
    pieces_.emplace_back(region.begin(), rest);
    tracks_[owner].area += static_cast<float>(pieces_.back().size());
    region = {rest, region.end()};
  }
}

void TrackList::measure(Members members, const Step& step) {
  piece_.shape.measure(members, scratch_);
  piece_.tokens = TokenSample(step.keys, members);
}

/// A match is worth the nodes that it explains. A piece is for the track that is expected in it.
/// If there is none, or only a newcomer, it may be of an older one that has come out of hiding.
void TrackList::findGains(const Step& step) {
  const std::size_t slots = tracks_.size();
  gains_.reserve(std::size_t{kSlots} * (kSlots + 1));
  gains_.assign(std::min<std::size_t>(pieces_.size(), kSlots) * slots, 0);
  for (std::size_t row = 0; row < gains_.size() / slots; ++row) {
    const std::span gains = std::span(gains_).subspan(row * slots, slots);
    const auto area = static_cast<float>(pieces_[row].size());
    const int owner = pieces_[row][0].owner;
    const Track& expected = tracks_[owner];
    if (owner != 0) gains[owner] = lesser(area, expected.whole.area);
    if (owner != 0 && (choosing_ || !isYoung(expected))) continue;
    measure(pieces_[row], step);
    const bool chosen = holdsChoice(pieces_[row]);
    for (std::size_t slot = 1; slot < slots; ++slot) {
      const Track& track = tracks_[slot];
      if (track.serial == 0 || track.views == 0 || track.area > kFragment * track.whole.area ||
          track.chosen != chosen || (owner != 0 && isYoung(track)))
        continue;
      if (const float cost = costOfJoining(track, {}, piece_, circumstances_); cost < 1)
        gains[slot] = (2 - cost) * lesser(area, track.whole.area);
    }
  }
}

void TrackList::give(Members piece, int slot, const Step& step) {
  assign(piece, slot);
  if (tracks_[slot].area == 0) tokens_[slot] = TokenSample(step.keys, piece);
  tracks_[slot].area += static_cast<float>(piece.size());
}

/// It is a further piece of some track, or a new one.
void TrackList::placeLeftOver(Members piece, const Step& step) {
  measure(piece, step);
  int best = 0;
  const bool chosen = holdsChoice(piece) && !isNeighbour(tracks_[piece[0].former]);
  float least = chosen ? INFINITY : 1;
  for (int slot = 1; slot < std::ssize(tracks_); ++slot) {
    if (tracks_[slot].serial == 0 || tracks_[slot].whole.area == 0 ||
        tracks_[slot].chosen != chosen)
      continue;
    const float cost = costOfJoining(tracks_[slot], tokens_[slot], piece_, circumstances_);
    if (cost < least) std::tie(least, best) = std::pair(cost, slot);
  }
  give(piece, best == 0 && !chosen ? open(piece_.shape) : best, step);
}

/// Slots go round, so that a chain from an ended track leads to no other. With none free, an object
/// that is hidden or smaller makes room. Returns 0 if there is no such.
int TrackList::open(const Shape& shape) {
  int taken = 0;
  for (int k = 0; k < kSlots && taken == 0; ++k) {
    const int slot = (lastSlot_ + k) % kSlots + 1;
    if (slot >= std::ssize(tracks_) || tracks_[slot].serial == 0) taken = slot;
  }
  if (taken == 0) {
    const auto least =
        std::min_element(tracks_.begin() + 1, tracks_.end(), [](const Track& a, const Track& b) {
          return std::pair(a.chosen, a.area) < std::pair(b.chosen, b.area);
        });
    overflowed_ = overflowed_ || least->area > 0;
    if (least->chosen || 1.2F * least->area >= shape.area) return 0;
    taken = static_cast<int>(least - tracks_.begin());
    for (Member& member : members_) member.owner = member.owner == taken ? 0 : member.owner;
  }
  lastSlot_ = taken;
  tracks_.reserve(kSlots + 1);
  tracks_.resize(std::max<std::size_t>(tracks_.size(), taken + 1));
  tracks_[taken] = {.serial = ++lastSerial_, .whole = shape};
  return taken;
}

/// Of two objects, the one that is more like the track keeps it. Leaves that one's shape in
/// `piece_`.
void TrackList::split(int slot, Members members, const Step& step) {
  Shape& shape = piece_.shape;
  // What is left of one that goes into hiding falls apart, and says little.
  constexpr float kMostlySeen = 0.6F;
  if (shape.area < kMostlySeen * tracks_[slot].whole.area) return;
  std::size_t count = splitter_.byDistance(members, regions_);
  if (count == 0 && !tracks_[slot].crowded) count = splitter_.byMotion(members, shape, step.keys);
  if (count == 0 && step.newKey != nullptr)
    count = splitter_.byAffinity(members, *step.newKey, tracks_[slot]);
  if (count == 0 || count == members.size()) return;
  std::array parts{members.first(count), members.subspan(count)};
  const auto likeness = [&](Members part) {
    shape.measure(part, scratch_);
    return shape.colours.likeness(tracks_[slot].whole.colours) * shape.radius();
  };
  if (likeness(parts[0]) > likeness(parts[1])) std::swap(parts[0], parts[1]);
  shape.measure(parts[0], scratch_);
  if (const int other = open(shape)) {
    assign(parts[0], other);
    Track& track = tracks_[other];
    track.update(shape, true, step.interval);
    track.belief.confirmed = tracks_[slot].belief.confirmed;
    track.views = tracks_[slot].views + 1;
    track.age = tracks_[slot].age + kYoung;
    tracks_[slot].classes.doubt();
    members = parts[1];
  }
  shape.measure(members, scratch_);
  tracks_[slot].whole = shape;
  tracks_[slot].course = shape.velocity;
}

/// Parts of a choice, its wake and near scenery have tracks too, and so has the choice itself when
/// it comes out of hiding. A neighbour is of some size, and goes its own way while the choice is
/// seen.
bool TrackList::isApartFromChoice(const Track& other) const {
  constexpr float kApart = 2;  // See Shape::reachTo().
  return std::ranges::all_of(tracks_, [&](const Track& track) {
    return !track.chosen || (lesser(track.area, other.area) >= kFragment * track.whole.area &&
                             track.whole.reachTo(other.whole.centre) > kApart &&
                             discord(track.whole.velocity, other.whole.velocity) > 1 &&
                             2 * other.whole.velocity.length() > track.whole.velocity.length());
  });
}

void TrackList::update(const Step& step) {
  const auto slots = static_cast<int>(tracks_.size());
  // What moves beside a choice is no part of it.
  for (Member& member : members_)
    member.owner = tracks_[member.owner].chosen && !member.chosen ? 0 : member.owner;
  groupByOwner();
  splitter_.begin(circumstances_.grid, step.backward, step.frames, step.interval);
  const std::uint64_t newest = lastSerial_;
  for (int slot = 1; slot < slots; ++slot) {
    if (tracks_[slot].serial == 0 || tracks_[slot].serial > newest) continue;
    const Members members = groupOf(slot);
    if (!members.empty()) {
      piece_.shape.measure(members, scratch_);
      if (!choosing_) split(slot, members, step);
      Track& track = tracks_[slot];
      track.update(piece_.shape, circumstances_.moving, step.interval);
      if (track.views > 1 && !track.crowded && (!choosing_ || isApartFromChoice(track)))
        track.alone += step.interval;
    } else if (givesUpAfter(tracks_[slot].hidden += step.interval, step.interval) &&
               !tracks_[slot].chosen) {
      tracks_[slot].serial = 0;
    }
    Track& track = tracks_[slot];
    track.hidden = lesser(track.hidden, 12);
    track.prominence = mix(track.prominence, track.area + 1e-3F,
                           track.views == 1 ? 0.5F : rateOver(step.interval, kProminenceMemory));
  }
  owners_.assign(circumstances_.grid, 0);
  for (const Member& member : members_) owners_[member.node] = member.owner;
  if (lastSerial_ != newest) groupByOwner();
}

void TrackList::follow(const Step& step) {
  predict(step);
  const int regions = collect(step);
  if (given_) {
    adoptGiven();
    return given_ ? groupByOwner() : update(step);
  }
  pieces_.clear();
  for (int region = 0; region < regions; ++region) cutIntoPieces(groupOf(region), step);
  std::ranges::sort(pieces_, {},
                    [](Members piece) { return std::pair(-std::ssize(piece), piece[0].node); });
  findGains(step);
  for (Track& track : tracks_) track.area = 0;
  const auto slots = static_cast<int>(tracks_.size());
  assignment_.reserve(kSlots + 1);
  const std::span<const int> matched =
      assignment_.solve(gains_, static_cast<int>(gains_.size()) / slots, slots);
  const auto isMatched = [&](std::size_t row) {
    return row < matched.size() && matched[row] != Assignment::kNone;
  };
  for (std::size_t row = 0; row < pieces_.size(); ++row) {
    // A track that touches another has each share that the divider has given it.
    const int expected = pieces_[row][0].owner;
    const int slot = isMatched(row) ? matched[row] : tracks_[expected].crowded ? expected : 0;
    slot != 0 ? give(pieces_[row], slot, step) : assign(pieces_[row], 0);
    if (slot != 0 && slot != expected && expected != 0) tracks_[expected].heir = slot;
  }
  for (Track& track : tracks_) {
    if (track.heir != 0 && track.area == 0) track.serial = 0;
  }
  for (const Members piece : pieces_) {
    if (piece[0].owner == 0) placeLeftOver(piece, step);
  }
  update(step);
}

}  // namespace govos
