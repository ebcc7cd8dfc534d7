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
                           std::span<const Track> tracks, bool moving, const KeyFrameChains* keys) {
  const Rect box = boxOf(members);
  const auto costAt = [&](const Member& member) -> float& {
    return cost_(static_cast<int>(member.place.x) - box.x,
                 static_cast<int>(member.place.y) - box.y);
  };
  least_.assign(members.size(), INFINITY);
  tokens_.clear();
  for (const Member& member : members) {
    const auto [x, y] = member.place;
    tokens_.push_back(keys != nullptr ? keys->tokenAt(static_cast<int>(x), static_cast<int>(y))
                                      : Token());
  }
  for (const int rival : rivals) {
    const TokenSample own(keys, members, rival);
    cost_.assign(box.size(), 0);
    float same = 0;
    for (std::size_t k = 0; k < members.size(); ++k) {
      const Member& member = members[k];
      if (k == 0 || tokens_[k] != tokens_[k - 1]) same = own.sameAs(tokens_[k]).value_or(0.5F);
      costAt(member) =
          costOf(member, tracks[rival].whole, member.former == rival, moving) + 3 * (1 - same);
    }
    filters_.blur(cost_, 1, cost_);
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (costAt(members[k]) >= least_[k]) continue;
      least_[k] = costAt(members[k]);
      members[k].owner = rival;
    }
  }
}

}  // namespace govos
