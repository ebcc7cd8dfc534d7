#pragma once

#include <cstdint>
#include <span>

#include "base/seconds.h"
#include "image/histogram.h"

namespace govos {

/// A place or a velocity, in nodes.
struct Point {
  float x = 0;
  float y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(float factor) const { return {x * factor, y * factor}; }
  [[nodiscard]] float dot(Point other) const { return x * other.x + y * other.y; }
  [[nodiscard]] float length() const { return std::sqrt(dot(*this)); }
};

/// A node that belongs to some object.
struct Member {
  int node;
  int colour;  ///< Its bin.
  Point place;
  Point velocity;  ///< For each frame of the stream.
  int owner;       ///< The slot of its track, or 0.
  int former;      ///< That of the node that its chain comes from, or 0.
  bool chosen;     ///< It is in the seed of a choice.
};

/// There is at least one.
Rect boxOf(std::span<const Member> members);

/// The covariance of their places: xx, xy and yy.
std::array<float, 3> spreadOf(std::span<const Member> members, Point centre);

/// What some members are like.
struct Shape {
  float area = 0;
  Point centre;
  Point velocity;                 ///< Their median.
  std::array<float, 3> spread{};  ///< See spreadOf().
  Histogram colours;

  /// `scratch` is working memory.
  void measure(std::span<const Member> members, std::vector<float>& scratch);

  [[nodiscard]] float radius() const { return std::sqrt(area / 3.14F); }
  /// 0 at the centre, and 1 on the outline of the ellipse with that spread.
  [[nodiscard]] float reachTo(Point place) const {
    const Point d = place - centre;
    const auto [xx, xy, yy] = spread;
    return std::sqrt(greater(yy * d.x * d.x - 2 * xy * d.x * d.y + xx * d.y * d.y, 0) /
                     (4 * (xx * yy - xy * xy)));
  }
};

}  // namespace govos
