// The kernels of dense inverse search (DIS; Kroeger, Timofte, Dai and Van Gool, ECCV 2016).
#pragma once

#include "image/plane.h"

namespace govos {

inline constexpr int kPatch = 8;

struct FlowParameters {
  int fieldSide = 120;       ///< The short side of the fields that come out.
  int searchScale = 2;       ///< 2 searches at twice that size, which sharpens motion boundaries.
  int finestStep = 6;        ///< Pixels between patches on the finest level...
  int coarseStep = 4;        ///< ...and on the others.
  int descents = 4;          ///< Gauss-Newton steps for a patch, at most.
  float damping = 20;        ///< Squared levels on the Hessian's diagonal: a flat patch stays put.
  float alikeShift = 0.25F;  ///< Pixels. A neighbour's displacement this near is not worth a try.
  float settledStep = 0.1F;  ///< Pixels. A step this short is the last.
  float pixelNoise = 2;      ///< A patch that misses a pixel by this much has half a say in it.
};

/// One level of a picture's pyramid. It is made once, and serves both directions of two pairs.
struct FlowLevel {
  /// Repeated edge pixels around `padded`, so that a patch can leave the picture altogether.
  static constexpr int kBorder = kPatch + 2;

  Plane luma;
  Plane padded;

  void reservePadding() {
    padded.resize({luma.width() + 2 * kBorder, luma.height() + 2 * kBorder});
  }
  /// Sets the rows first..last of `padded` from `luma`.
  void padRows(int first, int last);
};

/// Overlapping patches that cover a level, and the displacement of each.
struct PatchGrid {
  Size level;
  int step = 0;
  VectorPlanes shift;

  void layOut(Size levelSize, int patchStep);
  [[nodiscard]] Size size() const { return shift[0].size(); }
  /// The last patch of a row or a column is pulled back to end at the edge.
  [[nodiscard]] int left(int column) const { return std::min(column * step, level.width - kPatch); }
  [[nodiscard]] int top(int row) const { return std::min(row * step, level.height - kPatch); }
};

/// Improves the displacements of the patch rows first..last. It looks at no other row.
void searchPatches(const FlowLevel& from, const FlowLevel& to, const FlowParameters& parameters,
                   int first, int last, PatchGrid& patches);

/// Sets the pixel rows first..last of `flow` to the mean displacement of the patches that cover
/// each pixel, weighted by how well each explains it. `weights` is working memory of that size.
void densify(const FlowLevel& from, const FlowLevel& to, const PatchGrid& patches,
             const FlowParameters& parameters, int first, int last, Plane& weights,
             VectorPlanes& flow);

}  // namespace govos
