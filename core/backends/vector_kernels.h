// The cpu back end's inner loops, for the best instruction set that the machine has.
#pragma once

#include "backends/node_math.h"

namespace govos {

/// A span's `first` is a multiple of kVectorPad. A kernel may write to the padding after the grid's
/// last node, and never lets what it reads there count.
struct VectorKernels {
  void (*extendChains)(const ChainStep& step, NodeSpan span);
  void (*gatherVotes)(const Propagation& step, NodeSpan span);
  /// Sets family.cells as cellOf() does.
  void (*findCells)(const CellFamily& family, Size grid);
  /// Sets result[node] to table[cells[node]].
  void (*lookUp)(const float* table, const int* cells, NodeSpan span, float* result);
  /// `totals` has the sum of votes in each cell, for each family.
  void (*fitCells)(const Cells& cells, const float* const* totals, const float* votes,
                   NodeSpan span, float* fitted);
  void (*sharpen)(const Sharpening& step, float peak, NodeSpan span);
  /// Adds to the lower triangle of `gram`. `tile` is working memory: kGramTile for each column.
  void (*addGram)(const Features& features, NodeSpan span, float* tile, double* gram);
  void (*findMoments)(const Features& features, const float* x, NodeSpan span, double* moments);
  void (*project)(const Features& features, const Projection& step, const float* weights,
                  NodeSpan span);
  Range (*findRange)(const float* plane, int nodes);
  void (*normalise)(const Normalisation& step, Rescaling rescaling, float* plane);
};

inline constexpr int kGramTile = 256;

VectorKernels bestVectorKernels();

}  // namespace govos
