#include "tracks/region_divider.h"

namespace govos {
namespace {

float costOf(const Member& member, const Shape& whole, bool carried, bool moving) {
  constexpr float kRareColour = 0.002F;
  const float reach = whole.reachTo(member.place);
  const float rarity = kRareColour / (kRareColour + whole.colours[member.colour]);
  return 3 * ramp(reach, 0.7F, 2) + 3 * rarity + (carried ? 0 : 1.0F) +
         (moving ? lesser(discord(member.velocity, whole.velocity), 2) : 0);
}

}  // namespace

void RegionDivider::divide(std::span<Member> members, std::span<const int> rivals,
                           std::span<const Track> tracks, bool moving) {
  Point low = members[0].place;
  Point high = low;
  for (const Member& member : members) {
    low = {lesser(low.x, member.place.x), lesser(low.y, member.place.y)};
    high = {greater(high.x, member.place.x), greater(high.y, member.place.y)};
  }
  const Size size{static_cast<int>(high.x - low.x) + 1, static_cast<int>(high.y - low.y) + 1};
  const auto costAt = [&](const Member& member) -> float& {
    return cost_(static_cast<int>(member.place.x - low.x),
                 static_cast<int>(member.place.y - low.y));
  };
  least_.assign(members.size(), INFINITY);
  for (const int rival : rivals) {
    cost_.assign(size, 0);
    for (const Member& member : members)
      costAt(member) = costOf(member, tracks[rival].whole, member.former == rival, moving);
    filters_.blur(cost_, 1, cost_);
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (costAt(members[k]) >= least_[k]) continue;
      least_[k] = costAt(members[k]);
      members[k].owner = rival;
    }
  }
}

}  // namespace govos
