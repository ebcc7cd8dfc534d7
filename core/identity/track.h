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
  int owner;       ///< The label of its track, or 0.
  int former;      ///< That of the node that its chain comes from, or 0.
};

/// What some members are like.
struct Shape {
  float area = 0;
  Point centre;
  Point velocity;                 ///< Their median.
  std::array<float, 3> spread{};  ///< The covariance of their places: xx, xy and yy.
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

/// One object, from when it is first seen until it has been hidden for too long.
struct Track {
  std::uint64_t id = 0;  ///< 0 while its label is free.
  Shape whole;           ///< As it would be if nothing hid it.
  float area = 0;        ///< What is seen of it in this frame.
  float level = 0;       ///< The mean label of that.
  float prominence = 0;  ///< A running mean of that area.
  int views = 0;         ///< Frames in which it was seen...
  Seconds age = 0;       ///< ...their time...
  Seconds hidden = 0;    ///< ...and the time since the last of them.
  bool crowded = false;  ///< It touches another in this frame.
  bool shown = false;    ///< It is among the most prominent.

  /// Takes in what is seen of it. `moving` is false in a frame without flow.
  void update(const Shape& seen, bool moving, Seconds interval);
  /// Moves it to a grid that has `factor` times as many nodes each way.
  void rescale(float factor);
};

}  // namespace govos
