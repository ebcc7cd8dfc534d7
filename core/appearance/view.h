#pragma once

#include "frame/link.h"
#include "image/picture_reader.h"
#include "networks/trunk.h"

namespace govos {

/// A part of a frame, as the networks see it.
struct View {
  Rect nodes;      ///< Where it lies on the grid. It is empty if they don't see the frame.
  Tensor picture;  ///< (RGB - 128) / 64, in whole cells.

  /// How coarsely the trunk sees it.
  [[nodiscard]] float nodesPerToken() const {
    return kCell * std::sqrt(static_cast<float>(nodes.size().area()) /
                             static_cast<float>(picture.size().area()));
  }
};

/// The part of a picture that lies under some nodes of its grid.
Picture partOf(Picture picture, Size grid, Rect view);

/// About the shape of `shape`, in about `count` squares whose side is `side`.
Size sizeInSquares(Size shape, int count, int side);

class ViewReader {
 public:
  /// Reads what lies under `nodes`, at a size that gives about so many tokens.
  void read(const Picture& picture, Size grid, Rect nodes, int tokens, ThreadPool& pool,
            View& view);
  /// Reads the whole picture as red, green and blue, 0..255.
  void readRgb(const Picture& picture, Size size, ThreadPool& pool, Tensor& rgb);
  /// The mean flow under each of a view's tokens, in nodes of the usual grid. It is 0 in a shot's
  /// first frame, whose `pair` is null.
  Tensor readFlow(const Pair* pair, const View& view, ThreadPool& pool);

 private:
  PictureReader reader_;
  Resampler resampler_;
};

}  // namespace govos
