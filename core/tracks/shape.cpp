#include "tracks/shape.h"

#include "image/filters.h"

namespace govos {

Rect boxOf(std::span<const Member> members) {
  Point low = members[0].place;
  Point high = low;
  for (const Member& member : members) {
    low = {lesser(low.x, member.place.x), lesser(low.y, member.place.y)};
    high = {greater(high.x, member.place.x), greater(high.y, member.place.y)};
  }
  return {static_cast<int>(low.x), static_cast<int>(low.y), static_cast<int>(high.x - low.x) + 1,
          static_cast<int>(high.y - low.y) + 1};
}

std::array<float, 3> spreadOf(std::span<const Member> members, Point centre) {
  const auto area = static_cast<float>(members.size());
  std::array<float, 3> spread{area, 0, area};  // A node's own width keeps it from being singular.
  for (const Member& member : members) {
    const Point d = member.place - centre;
    spread = {spread[0] + d.x * d.x, spread[1] + d.x * d.y, spread[2] + d.y * d.y};
  }
  for (float& entry : spread) entry /= area;
  return spread;
}

void Shape::measure(std::span<const Member> members, std::vector<float>& scratch) {
  constexpr std::size_t kSamples = 64;
  area = static_cast<float>(members.size());
  colours.clear();
  centre = {};
  for (const Member& member : members) {
    centre = centre + member.place * (1 / area);
    colours.add(member.colour);
  }
  colours.normalise();
  spread = spreadOf(members, centre);
  const std::size_t stride = members.size() / kSamples + 1;
  for (float Point::*part : {&Point::x, &Point::y}) {
    scratch.clear();
    for (std::size_t k = 0; k < members.size(); k += stride)
      scratch.push_back(members[k].velocity.*part);
    velocity.*part = quantileOf(scratch, 0.5F);
  }
}

}  // namespace govos
