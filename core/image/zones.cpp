#include "image/zones.h"

#include <span>

namespace govos {
namespace {

struct Corner {
  double x;
  double y;
};

std::vector<Corner> cornersOf(std::span<const Measure> measures, Rect picture) {
  std::vector<Corner> corners;
  for (std::size_t k = 0; k < measures.size(); k += 2) {
    corners.push_back({measures[k].within(picture.x, picture.width),
                       measures[k + 1].within(picture.y, picture.height)});
  }
  if (corners.size() > 2) return corners;
  const auto [left, top] = corners[0];
  const double right = left + measures[2].within(0, picture.width);
  const double bottom = top + measures[3].within(0, picture.height);
  return {{left, top}, {right, top}, {right, bottom}, {left, bottom}};
}

/// By the number of sides that a ray to the left crosses.
bool encloses(std::span<const Corner> corners, double x, double y) {
  bool inside = false;
  Corner a = corners.back();
  for (const Corner b : corners) {
    if ((a.y > y) != (b.y > y) && a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x) < x) inside = !inside;
    a = b;
  }
  return inside;
}

}  // namespace

Zones::Zones(std::string_view text) {
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find(';'));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
    std::vector<Measure> measures = parseMeasures(part);
    if (measures.empty()) continue;
    if (measures.size() < 4 || measures.size() % 2 != 0)
      throw Error(excerpt(part) + " is neither X,Y,W,H nor three or more corners X,Y.");
    if (measures.size() == 4 && (measures[2].value <= 0 || measures[3].value <= 0))
      throw Error(excerpt(part) + " is an empty rectangle.");
    // Nobody means a zone within one pixel.
    if (std::all_of(measures.begin(), measures.end(), [](Measure m) { return m.value <= 1; })) {
      for (Measure& measure : measures) measure.share = true;
    }
    zones_.push_back({excerpt(part), std::move(measures)});
  }
}

void Zones::draw(const Zone& zone) {
  const Rect picture = placement_.visible;
  const std::vector<Corner> corners = cornersOf(zone.measures, picture);
  const auto all = [&](const auto& test) {
    return std::all_of(corners.begin(), corners.end(), test);
  };
  if (all([&](Corner c) { return c.x <= picture.x; }) ||
      all([&](Corner c) { return c.y <= picture.y; }) ||
      all([&](Corner c) { return c.x >= picture.x + picture.width; }) ||
      all([&](Corner c) { return c.y >= picture.y + picture.height; })) {
    throw Error("ignore: " + zone.text + " lies outside the picture, which is " +
                std::to_string(picture.width) + "x" + std::to_string(picture.height) + ".");
  }
  const auto [width, height] = placement_.grid;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (!encloses(corners, placement_.pixelX(x), placement_.pixelY(y))) continue;
      // Its neighbours too, which the zone may cover in part.
      for (int row = std::max(y - 1, 0); row <= std::min(y + 1, height - 1); ++row)
        std::fill(&plane_(std::max(x - 1, 0), row), &plane_(std::min(x + 2, width), row), 1.0F);
    }
  }
}

const Plane* Zones::on(const Placement& placement) {
  if (zones_.empty()) return nullptr;
  if (placement == placement_) return &plane_;
  placement_ = placement;
  plane_.assign(placement.grid, 0);
  try {
    for (const Zone& zone : zones_) draw(zone);
  } catch (...) {
    placement_ = {};
    throw;
  }
  return &plane_;
}

}  // namespace govos
