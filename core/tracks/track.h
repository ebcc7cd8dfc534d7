#pragma once

#include "tracks/classes.h"

namespace govos {

/// Whether a track moves by itself.
struct Belief {
  std::array<float, 64> memory{};  ///< What the Confirmer keeps of its life.
  float odds = 0;                  ///< As a logarithm.
  bool confirmed = false;
  bool sure = false;  ///< Its odds are far above the threshold.
};

/// One object, from when it is first seen until it has been hidden for too long.
struct Track {
  std::uint64_t serial = 0;  ///< From 1, in the order of birth. 0 while its slot is free.
  Shape whole;               ///< As it would be if nothing hid it.
  Point origin;              ///< Where it was first seen.
  Point course;              ///< Its velocity over a longer time, while it was wholly seen.
  float area = 0;            ///< What is seen of it in this frame.
  float prominence = 0;      ///< A running mean of that area.
  int views = 0;             ///< Frames in which it was seen...
  Seconds age = 0;           ///< ...their time...
  Seconds alone = 0;         ///< ...that in which it was apart, plus each timeToldApart()...
  Seconds hidden = 0;        ///< ...and the time since the last of them.
  bool chosen = false;       ///< By the user. It never ends.
  bool crowded = false;      ///< It touches another in this frame.
  bool travelled = false;    ///< It has been further from its origin than it is wide.
  float differing = 0;       ///< A running mean of its share that differs from the empty scene.
  /// A running mean of the share of its chains that break in a second, plus the widths that it
  /// goes.
  float unrest = 0;
  float twofold = 0;      ///< The log-odds that it is two objects, if above 0.
  int heir = 0;           ///< If it has ended in this frame as part of another, that one's slot.
  Measurements measured;  ///< When it was last seen.
  Belief belief;
  ClassVotes classes;

  /// It has come into a fixed camera's scene, and mostly differs from that.
  [[nodiscard]] bool isVisitor() const { return travelled && differing > 0.5F; }
  /// Takes in what is seen of it. `moving` is false in a frame without flow.
  void update(const Shape& seen, bool moving, Seconds interval);
  /// Moves it to a grid that has `factor` times as many nodes each way.
  void rescale(float factor);
};

}  // namespace govos
