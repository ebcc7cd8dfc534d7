// The costs by which the pieces of a frame's labels are given to tracks.
#pragma once

#include "tracks/affinity.h"
#include "tracks/track.h"

namespace govos {

inline constexpr Seconds kYoung = 0.38F;  ///< In which an object may still prove part of another.
inline constexpr float kFragment = 0.2F;  ///< Of an object's area: less may be a limb of it.

/// The area below which a piece is a speck.
inline float speckOn(Size grid) {
  constexpr float kSpeck = 30;  // Nodes of the usual grid.
  return areaOn(grid, kSpeck);
}

inline bool isYoung(const Track& track) {
  return track.age <= kYoung || track.views <= 1;
}

/// A connected region of the labels, or one track's share of it.
struct Piece {
  Shape shape;
  TokenSample tokens;
};

/// What all costs of a frame depend on.
struct Circumstances {
  Size grid;
  Seconds interval = 0;  ///< Since the frame before.
  bool moving = false;   ///< It has flow.
};

/// How far two velocities differ; about 1 where they are no longer one object's.
inline float discord(Point a, Point b) {
  return (a - b).length() / (0.3F + 0.15F * (a.length() + b.length()));
}

/// Below 1 where a piece may be the track, which has come out of hiding there; or, if the track has
/// a piece in this frame already, another piece of it. `tokens` are under that one.
float costOfJoining(const Track& track, const TokenSample& tokens, const Piece& piece,
                    Circumstances circumstances);

/// What a frame adds to Track::alone of one that touches a larger one, to which it has that
/// affinity.
Seconds timeToldApart(float same, Seconds interval);

/// Whether a track that has joined a larger one was part of it. `same` is the affinity of the two.
bool isPartOf(const Track& part, const Track& track, std::optional<float> same);

}  // namespace govos
