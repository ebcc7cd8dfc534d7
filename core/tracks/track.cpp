#include "tracks/track.h"

namespace govos {

void Track::update(const Shape& seen, bool moving, Seconds interval) {
  // The time constants with which it follows what is seen.
  constexpr Seconds kQuick = 0.05F;   // Its velocity, and its growth.
  constexpr Seconds kCrowded = 0.1F;  // Its velocity and its place, while it touches another.
  constexpr Seconds kLooks = 0.35F;
  constexpr Seconds kShrinking = 0.6F;  // Its size, and its course.
  constexpr Seconds kHiding = 1.8F;     // Its size, while it is crowded or mostly hidden.
  const auto rate = [interval](Seconds memory) { return rateOver(interval, memory); };
  area = seen.area;
  hidden = 0;
  age += interval;
  if (views++ == 0) std::tie(whole, origin) = std::tie(seen, seen.centre);
  // The less of it is seen, the more it goes on as it did.
  const float visible = ramp(seen.area / whole.area, 0.25F, 0.9F);
  if (moving) {
    // The edge of what hides it holds its flow back.
    const float sure = views <= 2 ? 1 : visible * visible;
    const float count = static_cast<float>(std::max(views - 1, 1));
    course = course + (seen.velocity - course) * (greater(rate(kShrinking), 1 / count) * sure);
    const Point likely = course + (seen.velocity - course) * sure;
    const float share = views <= 2 ? 1 : rate(crowded ? kCrowded : kQuick);
    whole.velocity = whole.velocity + (likely - whole.velocity) * share;
  }
  const float pull = (crowded ? rate(kCrowded) : 1) * visible * visible;
  whole.centre = whole.centre + (seen.centre - whole.centre) * pull;
  const float resize = !crowded && seen.area > whole.area
                           ? rate(kQuick)
                           : mix(rate(kHiding), rate(kShrinking), crowded ? 0 : visible);
  whole.area = mix(whole.area, seen.area, resize);
  for (int k = 0; k < 3; ++k) whole.spread[k] = mix(whole.spread[k], seen.spread[k], resize);
  if (crowded) return;
  const float learnt = greater(rate(kLooks) * visible, 1 / static_cast<float>(views));
  whole.colours.approach(seen.colours, learnt);
}

void Track::rescale(float factor) {
  whole.centre = whole.centre * factor;
  whole.velocity = whole.velocity * factor;
  course = course * factor;
  origin = origin * factor;
  for (float* square :
       {whole.spread.data(), &whole.spread[1], &whole.spread[2], &whole.area, &prominence})
    *square *= factor * factor;
}

}  // namespace govos
