#include "tracks/measurements.h"

#include <bit>
#include <numbers>

#include "image/rects.h"

namespace govos {
namespace {

constexpr int kStride = FrameEvidence::kStride;
constexpr float kByte = 1.0F / 255;

Point residualOf(const NodeEvidence& node) {
  return {node.residual[0], node.residual[1]};
}

/// Returns their box.
Rect measureShape(std::span<const Member> members, Size grid, Measurements& result) {
  const auto count = static_cast<float>(members.size());
  Rect box;
  Point centre;
  for (const Member& member : members) {
    box = unionOf(box, {static_cast<int>(member.place.x), static_cast<int>(member.place.y), 1, 1});
    centre = centre + member.place * (1 / count);
    result.carried += member.former == member.owner ? 1 / count : 0;
  }
  const auto [xx, xy, yy] = spreadOf(members, centre);
  const float scale = 1 / scaleOf(grid);
  result.area = count * scale * scale;
  result.centre = centre * scale;
  result.fill = count / (4 * std::numbers::pi_v<float> * std::sqrt(xx * yy - xy * xy));
  for (const int gap :
       {box.x, box.y, grid.width - box.x - box.width, grid.height - box.y - box.height})
    result.atBorder += gap <= 1 ? 0.25F : 0;
  return box;
}

void measureInside(std::span<const Member> members, const FrameEvidence& evidence,
                   Measurements& result) {
  constexpr std::size_t kSamples = 256;
  const std::size_t stride = members.size() / kSamples + 1;
  const std::size_t count = (members.size() + stride - 1) / stride;
  const float weight = 1 / static_cast<float>(count);
  for (std::size_t k = 0; k < members.size(); k += stride) {
    const Point place = members[k].place;
    const NodeEvidence& node =
        evidence.samples(static_cast<int>(place.x) / kStride, static_cast<int>(place.y) / kStride);
    for (int share = 0; share < NodeEvidence::kShares; ++share)
      result.shares[share] += weight * kByte * static_cast<float>(node.shares[share]);
    result.tokens += weight * node.tokens * static_cast<float>(members.size());
    result.contrast += weight * static_cast<float>(node.contrast);
    result.error += weight * node.error;
    result.residual = result.residual + residualOf(node) * weight;
    result.speed += weight * residualOf(node).length();
    result.offEpipolar += weight * node.offEpipolar;
  }
}

/// Something that only seems to move, by parallax, goes with the ground on one of its sides.
void measureAround(Rect box, const PlaneOf<int>& owners, const FrameEvidence& evidence,
                   Measurements& result) {
  const Size size = evidence.samples.size();
  const int margin = radiusOn(owners.size(), 10);
  const int step = 1 + static_cast<int>(std::sqrt(box.size().area())) / 32;
  std::array<Point, 4> sides{};
  std::array<float, 4> counts{};
  const int right = std::min((box.x + box.width + margin) / kStride, size.width);
  const int bottom = std::min((box.y + box.height + margin) / kStride, size.height);
  for (int y = std::max(box.y - margin, 0) / kStride; y < bottom; y += step) {
    for (int x = std::max(box.x - margin, 0) / kStride; x < right; x += step) {
      if (owners(kStride * x, kStride * y) != 0) continue;
      const NodeEvidence& node = evidence.samples(x, y);
      const int across = (2 * (kStride * x - box.x) - box.width) * box.height;
      const int down = (2 * (kStride * y - box.y) - box.height) * box.width;
      const int side = (across > down ? 1 : 0) + (across > -down ? 2 : 0);
      sides[side] = sides[side] + residualOf(node);
      ++counts[side];
      result.movedAround += kByte * static_cast<float>(node.shares[NodeEvidence::Moved]);
      result.differsAround += kByte * static_cast<float>(node.shares[NodeEvidence::Differs]);
      result.speedAround += residualOf(node).length();
    }
  }
  const float total = greater(counts[0] + counts[1] + counts[2] + counts[3], 1);
  for (float* sum : {&result.movedAround, &result.differsAround, &result.speedAround})
    *sum /= total;
  result.leastSlip = result.mostSlip = result.residual.length();
  for (int side = 0; side < 4; ++side) {
    if (counts[side] == 0) continue;
    const float slip = (result.residual - sides[side] * (1 / counts[side])).length();
    result.leastSlip = lesser(result.leastSlip, slip);
    result.mostSlip = greater(result.mostSlip, slip);
  }
}

}  // namespace

Measurements::Numbers Measurements::numbers() const {
  return std::bit_cast<Numbers>(*this);
}

Measurements measure(std::span<const Member> members, const PlaneOf<int>& owners,
                     const FrameEvidence& evidence, Seconds interval) {
  Measurements result{.interval = interval,
                      .fixedCamera = evidence.fixedCamera ? 1.0F : 0.0F,
                      .cameraSpeed = evidence.cameraSpeed,
                      .deformation = evidence.deformation,
                      .sceneResidual = evidence.residual,
                      .sceneOffEpipolar = evidence.offEpipolar};
  const Rect box = measureShape(members, owners.size(), result);
  if (evidence.samples.area() == 0) return result;
  measureInside(members, evidence, result);
  measureAround(box, owners, evidence, result);
  return result;
}

}  // namespace govos
