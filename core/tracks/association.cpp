#include "tracks/association.h"

namespace govos {
namespace {

bool reachesBorder(const Shape& shape, Size grid, float margin) {
  const auto reaches = [&](float place, int side, float variance) {
    return lesser(place, static_cast<float>(side) - place) < margin + 2 * std::sqrt(variance);
  };
  return reaches(shape.centre.x, grid.width, shape.spread[0]) ||
         reaches(shape.centre.y, grid.height, shape.spread[2]);
}

/// From outline to outline.
float gapBetween(const Shape& a, const Shape& b) {
  const float distance = (a.centre - b.centre).length();
  return distance - distance / greater(a.reachTo(b.centre), 1) -
         distance / greater(b.reachTo(a.centre), 1);
}

bool areOncoming(Point a, Point b) {
  constexpr float kClearly = 3;  // See discord().
  return a.dot(b) < 0 && discord(a, b) > kClearly;
}

}  // namespace

float costOfJoining(const Track& track, const TokenSample& tokens, const Piece& piece,
                    Circumstances circumstances) {
  constexpr float kLeastRadius = 8;  // Nodes. Gaps are measured in an object's radius, or in this.
  constexpr float kLooseGap = 3;     // Such radii, between an object and a speck of it.
  constexpr float kDrift = 2.5F;     // Such radii a second, by which a hidden one may miss its way.
  const Shape& shape = piece.shape;
  const Shape& whole = track.whole;
  const float scale = scaleOf(circumstances.grid);
  const float speck = speckOn(circumstances.grid);
  const bool atBorder = reachesBorder(shape, circumstances.grid, kLeastRadius * scale / 2);
  const bool seen = track.area > kFragment * whole.area;
  // Too little is seen of a speck, or of what is just coming in, to tell its colours or its motion.
  const bool small = shape.area < kFragment * whole.area || lesser(shape.area, whole.area) < speck;
  // A speck may be a bit of a shadow, and what lies between two pieces may be outside the picture.
  const bool loose =
      (shape.area < speck && shape.area < kFragment * whole.area) || (small && atBorder);
  // So may what lies between the first bits of something that comes in fast.
  const bool glimpsed = whole.area < speck && track.age < kYoung;
  const float near = (loose && seen) || glimpsed ? (atBorder ? 2.0F : 1.0F) * kLooseGap
                     : small || !seen            ? 1
                                                 : 0.7F;
  // Of two that are in view, the smaller sets the scale, or a bus would take the car behind it.
  const float radius =
      seen && shape.area >= speck ? lesser(whole.radius(), shape.radius()) : whole.radius();
  const float far = gapBetween(shape, whole) / greater(radius, kLeastRadius * scale) /
                    (near + (seen ? 0 : kDrift * (track.hidden + circumstances.interval)));
  if (far >= 1) return far;

  // The pieces that come in together have different colours, like a shirt and trousers.
  const bool entering = atBorder && track.views == 0 && discord(shape.velocity, {}) > 1;
  const bool plain = (small && seen) || (loose && track.hidden == 0) || glimpsed || entering;
  const std::optional<float> same = seen ? tokens.sameAs(piece.tokens) : std::nullopt;
  if (seen && circumstances.moving && shape.area >= 2 * speck && same.value_or(0) < 0.5F &&
      areOncoming(shape.velocity, whole.velocity))
    return 1;
  // Parts that are unlike may be of one object. Only the Splitter takes the network's word against
  // it.
  const float unlike =
      2 * (1 - greater(same.value_or(0), plain ? 1 : shape.colours.likeness(whole.colours)));
  const float apart = circumstances.moving && track.views > 1 && !small
                          ? discord(shape.velocity, whole.velocity) / (seen && !same ? 1.0F : 4.0F)
                          : 0;
  return greater(greater(far, unlike), apart);
}

/// The network often takes one that goes behind another for a part of it, so what it has said
/// before must last. But two halves of a thing become one if it is sure of that for as long.
Seconds timeToldApart(float same, Seconds interval) {
  constexpr float kBeyondDoubt = 0.95F;
  return same < 0.5F ? interval : same > kBeyondDoubt ? -interval : 0;
}

bool isPartOf(const Track& part, const Track& track, std::optional<float> same) {
  const bool together = discord(part.whole.velocity, track.whole.velocity) < 1;
  const bool small = part.whole.area < kFragment * track.whole.area;
  // What the networks have seen as a thing of its own stays so until they say otherwise.
  if (same) return part.alone <= kYoung && (small ? *same > 0.5F : *same > 0.8F && together);
  if (small && part.alone == 0) return true;
  // One that they have seen too coarsely waits for its close-up.
  return isYoung(part) && (part.measured.tokens > 0 ? small && together : small || together);
}

}  // namespace govos
