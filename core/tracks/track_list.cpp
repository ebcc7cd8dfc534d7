#include "tracks/track_list.h"

namespace govos {
namespace {

constexpr Seconds kYoung = 0.38F;     // In which an object may still prove part of another.
constexpr float kFragment = 0.2F;     // Of an object's area: less may be a limb of it.
constexpr float kSameColours = 0.5F;  // The least likeness of two views of one object.
constexpr float kSpeck = 30;          // Nodes.
constexpr float kLeastRadius = 8;     // Nodes. Gaps are measured in an object's radius, or in this.
constexpr float kLooseGap = 3;        // Such radii, between an object and a speck of it.
constexpr Seconds kStrayMemory = 0.5F;
constexpr Seconds kProminenceMemory = 0.35F;

using Counts = std::array<float, TrackList::kSlots + 1>;

void assign(std::span<Member> members, int owner) {
  for (Member& member : members) member.owner = owner;
}

}  // namespace

void TrackList::restart(const PlaneOf<int>* owners) {
  for (Track& track : tracks_) track.serial = 0;
  closed_ = given_ = owners != nullptr;
  if (given_) owners_ = *owners;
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

void TrackList::collect(const Step& step) {
  const Size grid = step.labels.size();
  members_.reserve(grid.area());
  sorted_.reserve(grid.area());
  for (std::vector<int>* list : {&starts_, &order_, &unclaimed_, &rivals_})
    list->reserve(grid.area());
  if (owners_.size() != grid) owners_.assign(grid, 0);
  inside_.generate(grid, [&](int i) { return step.labels[i] > step.threshold ? 1.0F : 0.0F; });
  const int count = regions_.find(inside_);
  members_.clear();
  const float pace = -1 / static_cast<float>(step.frames);
  for (int y = 0, i = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x, ++i) {
      if (regions_[i] == 0) continue;
      Member& member = members_.emplace_back(Member{i,
                                                    Histogram::binOf(step.colour, i),
                                                    {static_cast<float>(x), static_cast<float>(y)},
                                                    {},
                                                    0,
                                                    0});
      if (const Link* link = step.backward) {
        member.velocity = Point{link->flow[0][i], link->flow[1][i]} * pace;
        member.former = link->open[i] > 0 ? owners_[link->target[i]] : 0;
      }
    }
  }
  group(count, [&](const Member& member) { return regions_[member.node] - 1; });
  order_.resize(count);
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [&](int a, int b) {
    return std::pair(groupOf(b).size(), a) < std::pair(groupOf(a).size(), b);
  });
}

void TrackList::adoptGiven() {
  for (Member& member : members_) {
    member.owner = owners_[member.node];
    if (member.owner == 0) continue;
    tracks_.resize(std::max<std::size_t>(tracks_.size(), member.owner + 1));
    if (tracks_[member.owner].serial == 0) tracks_[member.owner] = {.serial = ++lastSerial_};
    given_ = false;
  }
}

/// The objects whose chains lead into the region, or that are expected in it.
void TrackList::findRivals(Members region) {
  constexpr std::size_t kSamples = 100;
  const std::size_t stride = region.size() / kSamples + 1;
  Counts carried{};
  for (const Member& member : region) ++carried[member.former];
  rivals_.clear();
  for (int slot = 1; slot < std::ssize(tracks_); ++slot) {
    const Track& track = tracks_[slot];
    if (track.serial == 0 || track.views == 0) continue;
    const float enough = 0.1F * lesser(static_cast<float>(region.size()), track.whole.area);
    float expected = 0;
    for (std::size_t k = 0; k < region.size() && carried[slot] < enough; k += stride) {
      const bool fits =
          track.whole.colours[region[k].colour] > 0 && track.whole.reachTo(region[k].place) < 1;
      expected += fits ? static_cast<float>(stride) : 0;
    }
    if (greater(carried[slot], expected / 2) >= enough) rivals_.push_back(slot);
  }
}

/// A newcomer that joins an older object, and is small or moves with it, was part of it.
void TrackList::dropFragments() {
  for (const int slot : rivals_) {
    Track& part = tracks_[slot];
    for (const int other : rivals_) {
      const Track& track = tracks_[other];
      // One that has been given a region in this frame stays.
      if (track.serial == 0 || track.whole.area <= part.whole.area ||
          (part.age > kYoung && part.views > 1) || part.area > 0)
        continue;
      if (part.whole.area < kFragment * track.whole.area ||
          discord(part.whole.velocity, track.whole.velocity) < 1) {
        part.serial = 0;
      }
    }
  }
  std::erase_if(rivals_, [&](int slot) { return tracks_[slot].serial == 0; });
}

/// Gives a region to the objects that were there. False if there are none.
bool TrackList::claim(Members region) {
  findRivals(region);
  if (!closed_) dropFragments();
  if (rivals_.empty()) return false;
  if (rivals_.size() == 1) {
    const Track& track = tracks_[rivals_[0]];
    // A piece that has come far from the rest of its object is another.
    if (track.area > 0) return false;
    assign(region, rivals_[0]);
  } else {
    for (const int slot : rivals_) tracks_[slot].crowded = true;
    divider_.divide(region, rivals_, tracks_, moving_);
    // The few nodes that a hidden object wins are noise.
    Counts won{};
    for (const Member& member : region) ++won[member.owner];
    const float most = *std::max_element(won.begin(), won.end());
    if (std::erase_if(rivals_, [&](int slot) {
          return won[slot] < lesser(most, 0.1F * tracks_[slot].whole.area);
        }) > 0) {
      divider_.divide(region, rivals_, tracks_, moving_);
    }
  }
  for (const Member& member : region) ++tracks_[member.owner].area;
  return true;
}

/// The object of which this is another piece, or that has come out of hiding here. 0 if none is.
int TrackList::relativeOf(const Shape& shape) const {
  const Size grid = inside_.size();
  const float leastRadius = kLeastRadius * scaleOf(grid);
  const float speck = kSpeck * scaleOf(grid) * scaleOf(grid);
  const auto [x, y] = shape.centre;
  const auto reaches = [&](float place, int side, float variance) {
    return lesser(place, static_cast<float>(side) - place) <
           leastRadius / 2 + 2 * std::sqrt(variance);
  };
  const bool atBorder =
      reaches(x, grid.width, shape.spread[0]) || reaches(y, grid.height, shape.spread[2]);
  int best = 0;
  float least = closed_ ? INFINITY : 1;
  for (int slot = 1; slot < std::ssize(tracks_); ++slot) {
    const Track& track = tracks_[slot];
    if (track.serial == 0 || track.whole.area == 0) continue;
    const Shape& whole = track.whole;
    const float distance = (shape.centre - whole.centre).length();
    const bool seen = track.area > kFragment * whole.area;
    // Of two that are in view, the smaller sets the scale, or a bus would take the car behind it.
    const float radius =
        seen && shape.area >= speck ? lesser(whole.radius(), shape.radius()) : whole.radius();
    // In such radii, from outline to outline.
    const float gap = (distance - distance / greater(whole.reachTo(shape.centre), 1) -
                       distance / greater(shape.reachTo(whole.centre), 1)) /
                      greater(radius, leastRadius);
    // Too little is seen of a speck, or of what is just coming in, to tell its colours or its
    // motion.
    const bool small =
        shape.area < kFragment * whole.area || lesser(shape.area, whole.area) < speck;
    // A speck may be a bit of a shadow, and what lies between two pieces may be outside the
    // picture.
    const bool loose =
        (shape.area < speck && shape.area < kFragment * whole.area) || (small && atBorder);
    // So may what lies between the first bits of something that comes in fast.
    const bool glimpsed = whole.area < speck && track.age < kYoung;
    // The pieces that come in together have different colours, like a shirt and trousers.
    const bool entering = moving_ && atBorder && track.views == 0;
    const float near = loose || glimpsed ? (atBorder ? 2.0F : 1.0F) * kLooseGap
                       : small || !seen  ? 1
                                         : 0.7F;
    const float allowed = near + (seen ? 0 : 2.5F * track.hidden);
    if (gap >= allowed && !closed_) continue;
    const float unlike = (small && seen) || (loose && track.hidden == 0) || glimpsed || entering
                             ? 0
                             : (1 - shape.colours.likeness(whole.colours)) / (1 - kSameColours);
    const float apart = moving_ && track.views > 1 && !small
                            ? discord(shape.velocity, whole.velocity) / (seen ? 1.0F : 4.0F)
                            : 0;
    const float cost = greater(greater(gap / allowed, unlike), apart);
    if (cost < least) std::tie(least, best) = std::pair(cost, slot);
  }
  return best;
}

/// Slots go round, so that a chain from an ended track leads to no other. With none free, an object
/// that is hidden or smaller makes room. Returns 0 if there is no such.
int TrackList::open(const Shape& shape) {
  int chosen = 0;
  for (int k = 0; k < kSlots && chosen == 0; ++k) {
    const int slot = (lastSlot_ + k) % kSlots + 1;
    if (slot >= std::ssize(tracks_) || tracks_[slot].serial == 0) chosen = slot;
  }
  if (chosen == 0) {
    const auto least =
        std::min_element(tracks_.begin() + 1, tracks_.end(),
                         [](const Track& a, const Track& b) { return a.area < b.area; });
    overflowed_ = overflowed_ || least->area > 0;
    if (1.2F * least->area >= shape.area) return 0;
    chosen = static_cast<int>(least - tracks_.begin());
    for (Member& member : members_) member.owner = member.owner == chosen ? 0 : member.owner;
  }
  lastSlot_ = chosen;
  tracks_.reserve(kSlots + 1);
  tracks_.resize(std::max<std::size_t>(tracks_.size(), chosen + 1));
  tracks_[chosen] = {.serial = ++lastSerial_, .whole = shape};
  return chosen;
}

/// A limb swings to and fro. A part that strays ever further in one direction is another object.
void TrackList::split(int slot, Members members, const Step& step) {
  const float limit = 0.7F * shape_.radius() + 3;
  const float keep = keptOver(step.interval, kStrayMemory);
  Point sum;
  float count = 0;
  for (const Member& member : members) {
    Point& strayed = strayed_[member.node];
    strayed = (member.velocity - shape_.velocity) * static_cast<float>(step.frames);
    if (member.former == slot)
      strayed = strayed + strayedBefore_[step.backward->target[member.node]] * keep;
    if (strayed.dot(strayed) < 1e-6F) strayed = {};
    if (strayed.dot(strayed) < limit * limit) continue;
    sum = sum + strayed;
    ++count;
  }
  if (count < greater(0.15F * shape_.area, 12) || sum.length() < 0.9F * limit * count) return;
  const Point mean = sum * (1 / count);
  const auto rest = std::partition(members.begin(), members.end(), [&](const Member& member) {
    return strayed_[member.node].dot(mean) > 0.25F * mean.dot(mean);
  });
  if (rest == members.end()) return;
  shape_.measure({members.begin(), rest}, scratch_);
  if (const int other = open(shape_)) {
    assign({members.begin(), rest}, other);
    for (const Member& member : members) strayed_[member.node] = {};
    tracks_[other].update(shape_, true, step.interval);
    tracks_[other].level = tracks_[slot].level;
    tracks_[other].belief.confirmed = tracks_[slot].belief.confirmed;
    tracks_[other].views = tracks_[slot].views;
    tracks_[other].age = tracks_[slot].age + kYoung;
    members = {rest, members.end()};
  }
  shape_.measure(members, scratch_);
  tracks_[slot].whole = shape_;
}

void TrackList::update(const Step& step) {
  const auto slots = static_cast<int>(tracks_.size());
  groupByOwner();
  std::swap(strayed_, strayedBefore_);
  strayed_.assign(step.labels.size(), {});
  const std::uint64_t newest = lastSerial_;
  for (int slot = 1; slot < slots; ++slot) {
    if (tracks_[slot].serial == 0 || tracks_[slot].serial > newest) continue;
    const Members members = groupOf(slot);
    if (!members.empty()) {
      shape_.measure(members, scratch_);
      float sum = 0;
      for (const Member& member : members) sum += step.labels[member.node];
      tracks_[slot].level = sum / shape_.area;
      if (moving_ && !closed_ && !tracks_[slot].crowded) split(slot, members, step);
      tracks_[slot].update(shape_, moving_, step.interval);
    } else if (givesUpAfter(tracks_[slot].hidden += step.interval, step.interval) && !closed_) {
      tracks_[slot].serial = 0;
    }
    Track& track = tracks_[slot];
    track.hidden = lesser(track.hidden, 12);
    track.prominence = mix(track.prominence, track.area + 1e-3F,
                           track.views == 1 ? 0.5F : rateOver(step.interval, kProminenceMemory));
  }
  owners_.assign(step.labels.size(), 0);
  for (const Member& member : members_) owners_[member.node] = member.owner;
  if (lastSerial_ != newest) groupByOwner();
}

void TrackList::follow(const Step& step) {
  moving_ = step.backward != nullptr && strayed_.size() == step.labels.size();
  const int before = owners_.height();
  for (Track& track : tracks_) {
    if (before > 0 && before != step.labels.height())
      track.rescale(static_cast<float>(step.labels.height()) / static_cast<float>(before));
    track.whole.centre =
        track.whole.centre + track.whole.velocity * static_cast<float>(step.frames);
    track.area = 0;
    track.crowded = false;
  }
  collect(step);
  if (given_) {
    adoptGiven();
    return given_ ? groupByOwner() : update(step);
  }
  unclaimed_.clear();
  for (const int region : order_) {
    if (!claim(groupOf(region))) unclaimed_.push_back(region);
  }
  for (const int region : unclaimed_) {
    shape_.measure(groupOf(region), scratch_);
    int slot = relativeOf(shape_);
    if (slot == 0 && !closed_) slot = open(shape_);
    assign(groupOf(region), slot);
    tracks_[slot].area += shape_.area;
  }
  update(step);
}

}  // namespace govos
