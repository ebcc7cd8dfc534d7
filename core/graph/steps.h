// The arguments of a back end's steps. They are plain data, so a GPU takes them as they are.
// Every pointer is to the back end's memory. A plane has one value for each node, row after row,
// and padding up to padToVectors(nodes). Propagation and regression may be given some rows of a
// grid as if they were all of it. Their padding is then other memory, which must be there, and
// labels and messages are left alone in it.
#pragma once

#include "govos/settings.h"

namespace govos {

/// What a chain plane holds for a node whose chain has ended.
inline constexpr int kEnded = -1;

/// The nodes first..last.
struct NodeSpan {
  int first;
  int last;
};

/// Follows the flow for one more frame.
struct ChainStep {
  Size grid;
  const int* from;  ///< The node that each chain has reached; null for the first step.
  float* x;         ///< Where exactly it is. Rounding at every step would lose slow motion.
  float* y;
  const float* flowX;  ///< The link that leaves the frame of `from`.
  const float* flowY;
  const float* open;
  int* to;
  NodeSpan nodes;  ///< Whose chains are wanted. A back end may follow others too.
};

/// A frame within the radius.
struct Neighbour {
  const int* outbound;  ///< Our chains, where they reach it.
  const int* inbound;   ///< Its chains, where they reach us. Only for a symmetric step.
  const float* labels;
  float weight;
};

/// x <- Mx for one frame.
struct Propagation {
  int nodes;
  /// True: the sum over outbound and inbound chains, which makes M symmetric.
  /// False: the weighted mean over outbound chains.
  bool symmetric;
  const float* own;  ///< The frame's own labels, which have weight 1.
  int count;
  std::array<Neighbour, 2 * std::size_t{kMaxRadius}> neighbours;
  float* votes;
};

/// One axis of a family of cells: cell = clamp(value * scale + offset, 0, count - 1), truncated.
struct CellAxis {
  float scale;
  float offset;
  int count;
};

/// One-hot features: each node falls in one cell, by its position and by three planes.
struct CellFamily {
  CellAxis column;
  CellAxis row;
  std::array<CellAxis, 3> axes;
  std::array<const float*, 3> planes;
  float weight;
  int* cells;     ///< Each node's cell, in the back end's own numbering.
  float* shares;  ///< weight / (the nodes in that cell + ridge).

  [[nodiscard]] constexpr int capacity() const {
    return column.count * row.count * axes[0].count * axes[1].count * axes[2].count;
  }
};

inline constexpr int kMaxFamilies = 10;

struct Cells {
  Size grid;
  float ridge;  ///< Pulls a small cell's mean toward the node's own vote.
  int count;
  std::array<CellFamily, kMaxFamilies> families;
};

/// From a frame's fitted values to its labels, and to what it passes along the chains.
struct Sharpening {
  int nodes;
  float* fitted;
  float leastPeak;  ///< `fitted` is divided by its highest value, or by this if that is more.
  float steepness;  ///< Of the sigmoid.
  float centre;
  const float* seed;
  float trust;   ///< The share of the seed in what the sigmoid takes.
  float anchor;  ///< The share of the seed in `messages`.
  float* labels;
  float* messages;
};

/// One column of F: values[chain[node]], or 0 where the chain has ended.
struct Column {
  const float* values;  ///< Null for a column of ones.
  const int* chain;     ///< Null for the frame's own nodes.
};

inline constexpr int kMaxColumns = 1 + 4 * kMaxRadius + (4 + kMaxPriors) * (2 * kMaxRadius + 1);

/// A frame's feature matrix F, which is gathered along its chains whenever it is needed.
struct Features {
  int nodes;
  int count;
  std::array<Column, kMaxColumns> columns;
};

/// Solves for w, and sets x <- base + gain * Fw, with negative values cut off if `clip` is set.
struct Projection {
  const double* factor;
  const double* moments;
  const float* base;  ///< Null for none.
  float gain;
  bool clip;
  float* labels;
};

/// The lowest and the highest value of some planes.
struct Range {
  float low;
  float high;
};

/// Maps the range of some planes to 0..1.
struct Normalisation {
  int nodes;
  bool together;          ///< They share one range.
  bool keepZero;          ///< Only divide by the largest magnitude in it.
  const float* emphasis;  ///< A factor for each node, after that. Null for none.
};

}  // namespace govos
