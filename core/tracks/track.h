#pragma once

#include "tracks/classes.h"

namespace govos {

/// Whether a track moves by itself.
struct Belief {
  std::array<float, 64> memory{};  ///< What the Confirmer keeps of its life.
  float odds = 0;                  ///< As a logarithm.
  bool confirmed = false;
};

/// One object, from when it is first seen until it has been hidden for too long.
struct Track {
  std::uint64_t serial = 0;  ///< From 1, in the order of birth. 0 while its slot is free.
  Shape whole;               ///< As it would be if nothing hid it.
  float area = 0;            ///< What is seen of it in this frame.
  float level = 0;           ///< The mean label of that.
  float prominence = 0;      ///< A running mean of that area.
  int views = 0;             ///< Frames in which it was seen...
  Seconds age = 0;           ///< ...their time...
  Seconds hidden = 0;        ///< ...and the time since the last of them.
  bool crowded = false;      ///< It touches another in this frame.
  Measurements measured;     ///< When it was last seen.
  Belief belief;
  ClassVotes classes;

  /// Takes in what is seen of it. `moving` is false in a frame without flow.
  void update(const Shape& seen, bool moving, Seconds interval);
  /// Moves it to a grid that has `factor` times as many nodes each way.
  void rescale(float factor);
};

}  // namespace govos
