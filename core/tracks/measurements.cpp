#include "tracks/measurements.h"

#include <bit>
#include <numbers>

namespace govos {
namespace {

/// In nodes of the usual grid.
Point vectorAt(const VectorPlanes& field, int node) {
  return Point{field[0][node], field[1][node]} * (1 / scaleOf(field[0].size()));
}

EpipolarModel::Sample flowAt(const Link& link, int x, int y) {
  const Size grid = link.open.size();
  const float scale = 1 / scaleOf(grid);
  const Point flow = vectorAt(link.flow, y * grid.width + x);
  return {static_cast<float>(2 * x - grid.width) * scale / kUsualGrid,
          static_cast<float>(2 * y - grid.height) * scale / kUsualGrid, flow.x, flow.y};
}

/// Returns their box.
Rect measureShape(std::span<const Member> members, Size grid, Measurements& result) {
  const auto count = static_cast<float>(members.size());
  const Rect box = boxOf(members);
  Point centre;
  for (const Member& member : members) {
    centre = centre + member.place * (1 / count);
    result.carried += member.former == member.owner ? 1 / count : 0;
  }
  const auto [xx, xy, yy] = spreadOf(members, centre);
  const float scale = 1 / scaleOf(grid);
  result.area = count * scale * scale;
  result.centre = centre * scale;
  result.fill = count / (4 * std::numbers::pi_v<float> * std::sqrt(xx * yy - xy * xy));
  result.flatness = std::log(xx / yy) / 2;
  for (const int gap :
       {box.x, box.y, grid.width - box.x - box.width, grid.height - box.y - box.height})
    result.atBorder += gap <= 1 ? 0.25F : 0;
  return box;
}

/// Something that only seems to move, by parallax, goes with the ground on one of its sides.
void measureAround(Rect box, const TrackMeter::Frame& frame, Measurements& result) {
  const Size grid = frame.owners.size();
  const int margin = radiusOn(grid, 10);
  const int step = 2 + static_cast<int>(std::sqrt(box.size().area())) / 16;
  std::array<Point, 4> sides{};
  std::array<float, 4> counts{};
  const int right = std::min(box.x + box.width + margin, grid.width);
  const int bottom = std::min(box.y + box.height + margin, grid.height);
  for (int y = std::max(box.y - margin, 0); y < bottom; y += step) {
    for (int x = std::max(box.x - margin, 0); x < right; x += step) {
      if (frame.owners(x, y) != 0) continue;
      const Point residual = vectorAt(frame.stages.motion.behind().residual, y * grid.width + x);
      const int across = (2 * (x - box.x) - box.width) * box.height;
      const int down = (2 * (y - box.y) - box.height) * box.width;
      const int side = (across > down ? 1 : 0) + (across > -down ? 2 : 0);
      sides[side] = sides[side] + residual;
      ++counts[side];
      result.movedAround += frame.stages.moved(x, y);
      result.differsAround += frame.stages.background.differs(x, y);
      result.speedAround += residual.length();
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

float escortOf(const Measurements& track, const Measurements& thing) {
  constexpr float kReach = 3;      // Of the thing's side.
  constexpr float kNoise = 0.02F;  // Nodes between two frames.
  const Point way = track.centre - thing.centre;
  const float near = 1 / (1 + way.dot(way) / (kReach * kReach * thing.area));
  const Point a = track.residual;
  const Point b = thing.residual;
  const float alike = greater(2 * a.dot(b) / (a.dot(a) + b.dot(b) + kNoise * kNoise), 0);
  return near * alike * alike * lesser(thing.area / track.area, 1) * thing.outlined;
}

void TrackMeter::begin(const Frame& frame) {
  const Size grid = frame.owners.size();
  const bool fixed = frame.stages.background.fixed;
  shared_ = {.interval = frame.observation.interval, .fixedCamera = fixed ? 1.0F : 0.0F};
  epipolar_ = {};
  // Only the network has a use for the rest.
  if (frame.observation.pair == nullptr || frame.stages.appearance == nullptr) return;
  const Link& link = frame.observation.pair->backward;
  const Motion& motion = frame.stages.motion.behind();
  const int step = std::max(radiusOn(grid, 7), 2);
  background_.clear();
  ways_.clear();
  for (int y = step / 2; y < grid.height; y += step) {
    for (int x = step / 2; x < grid.width; x += step) {
      if (link.open(x, y) == 0 || motion.blank(x, y) > 0 || frame.owners(x, y) != 0) continue;
      background_.push_back(flowAt(link, x, y));
      ways_.push_back(vectorAt(motion.residual, y * grid.width + x).length());
    }
  }
  const auto quantiles = [&] {
    return std::array{quantileOf(ways_, 0.5F), quantileOf(ways_, 0.9F)};
  };
  shared_.sceneResidual = quantiles();
  if (!fixed) epipolar_.fit(background_);  // A fixed camera has no parallax.
  for (std::size_t k = 0; k < ways_.size(); ++k)
    ways_[k] = std::abs(epipolar_.distance(background_[k]));
  shared_.sceneOffEpipolar = quantiles();
  shared_.cameraSpeed = motion.cameraSpeed / scaleOf(grid);
  shared_.deformation = motion.deformation / scaleOf(grid);
}

void TrackMeter::measureInside(const Frame& frame, std::span<const Member> members,
                               Measurements& result) const {
  const StageResults& stages = frame.stages;
  forSampleOf(members, [&](const Member& member, float weight) {
    const int i = member.node;
    result.moved += weight * stages.moved[i];
    result.slow += weight * stages.slow[i];
    result.known += weight * stages.background.known[i];
    result.differs += weight * stages.background.differs[i];
    result.opaque += weight * stages.background.opaque[i];
    result.outlined += stages.outlined.area() > 0 ? weight * stages.outlined[i] : 0;
    result.prior += stages.prior != nullptr ? weight * (*stages.prior)[i] : 0;
    result.contrast += weight * stages.motion.contrast()[i];
    if (frame.observation.pair == nullptr) return;
    const Link& link = frame.observation.pair->backward;
    const Motion& motion = stages.motion.behind();
    result.verified += weight * stages.movers.verified[i];
    result.explained += weight * motion.confirmed[i];
    result.chained += weight * link.open[i];
    result.blank += weight * motion.blank[i];
    result.caption += weight * stages.movers.captions[i];
    result.error += weight * motion.error[i];
    result.residual = result.residual + vectorAt(motion.residual, i) * weight;
    result.flow = result.flow + vectorAt(link.flow, i) * weight;
    result.speed += weight * vectorAt(motion.residual, i).length();
    result.offEpipolar += weight * epipolar_.distance(flowAt(link, static_cast<int>(member.place.x),
                                                             static_cast<int>(member.place.y)));
  });
}

Measurements TrackMeter::measure(const Frame& frame, std::span<const Member> members) const {
  Measurements result = shared_;
  const Rect box = measureShape(members, frame.owners.size(), result);
  measureInside(frame, members, result);
  if (frame.stages.appearance == nullptr) return result;
  measureLooks(members, *frame.stages.appearance, result);
  if (frame.observation.pair != nullptr) measureAround(box, frame, result);
  return result;
}

}  // namespace govos
