#include "identity/track.h"

#include "image/filters.h"

namespace govos {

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
  spread = {area, 0, area};  // A node's own width keeps it from being singular.
  for (const Member& member : members) {
    const Point d = member.place - centre;
    spread = {spread[0] + d.x * d.x, spread[1] + d.x * d.y, spread[2] + d.y * d.y};
  }
  for (float& entry : spread) entry /= area;
  for (float Point::*part : {&Point::x, &Point::y}) {
    scratch.clear();
    for (std::size_t k = 0; k < members.size(); k += members.size() / kSamples + 1)
      scratch.push_back(members[k].velocity.*part);
    velocity.*part = quantileOf(scratch, 0.5F);
  }
}

void Track::update(const Shape& seen, bool moving) {
  area = seen.area;
  hidden = 0;
  if (age++ == 0) whole = seen;
  // The less of it is seen, the more it goes on as it did.
  const float visible = ramp(seen.area / whole.area, 0.25F, 0.9F);
  if (moving) {
    const float rate = age <= 2 ? 1 : (crowded ? 0.3F : 0.5F) * visible;
    whole.velocity = whole.velocity + (seen.velocity - whole.velocity) * rate;
  }
  const float pull = crowded ? 0.3F * visible * visible : visible * visible;
  whole.centre = whole.centre + (seen.centre - whole.centre) * pull;
  const float rate = crowded ? 0.02F : seen.area > whole.area ? 0.5F : mix(0.02F, 0.06F, visible);
  whole.area = mix(whole.area, seen.area, rate);
  for (int k = 0; k < 3; ++k) whole.spread[k] = mix(whole.spread[k], seen.spread[k], rate);
  if (!crowded)
    whole.colours.approach(seen.colours, greater(0.1F * visible, 1 / static_cast<float>(age)));
}

void Track::rescale(float factor) {
  whole.centre = whole.centre * factor;
  whole.velocity = whole.velocity * factor;
  for (float* square :
       {whole.spread.data(), &whole.spread[1], &whole.spread[2], &whole.area, &prominence})
    *square *= factor * factor;
}

}  // namespace govos
